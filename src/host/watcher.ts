import { sharedState } from "../base/shared_state.ts";
import type { Environment } from "./host.ts";

/** Is told how the code under test uses the environment. There is one only in an audit. */
export interface Watcher {
  /** With `isProjects`, the read is made for the project's code, as by its settings. */
  read(name: string, isProjects?: boolean): void;
  /** A check that a name is the object's own, which enumeration makes too. */
  probe(name: string): void;
  list(names: string[]): void;
  /** All values are taken at once. */
  copy(names: string[]): void;
  /** A child process is given the whole environment, or with `maybe`, is if the caller is starting one. */
  spawn(maybe?: boolean): void;
  write(name: string, value: string | undefined): void;
}

export const watching: { watcher?: Watcher } = sharedState("watching", () => ({}));

/** Hides what `use` does from the watcher. */
export function unwatched<T>(use: () => T): T {
  const { watcher } = watching;
  if (!watcher) return use();
  watching.watcher = undefined;
  try {
    return use();
  } finally {
    watching.watcher = watcher;
  }
}

/** What testenv itself reads and writes is not the tests' doing. */
export function hushed(env: Environment): Environment {
  return {
    allows: env.allows,
    get: (name) => watching.watcher ? unwatched(() => env.get(name)) : env.get(name),
    set: (name, value) => watching.watcher ? unwatched(() => env.set(name, value)) : env.set(name, value),
    names: () => unwatched(env.names),
    snapshot: () => unwatched(env.snapshot),
  };
}
