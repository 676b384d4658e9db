// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { sharedState } from "../base/shared_state.ts";
import { scopeClaims, writtenBySetup } from "./autoload.ts";
import { unwatched, watching } from "./watcher.ts";

type Variables = Record<string, string | undefined>;
type Options = { readonly env?: object } | undefined;
type Spawn = (command: object, options?: Options) => unknown;

declare const Bun: Record<"spawn" | "spawnSync", Spawn>;

interface Patch {
  /** The environment from before any test ran. */
  readonly atStart: Variables;
  followsAll: boolean;
}

/** What a child would get without testenv, but with the variables that the config or a scope has a say in. */
export function environmentForChild(): Variables {
  const { atStart, followsAll } = installedPatch();
  if (followsAll) return { ...process.env };
  const env = { ...atStart };
  for (const name of [...writtenBySetup(), ...scopeClaims().keys()]) {
    if (process.env[name] === undefined) delete env[name];
    else env[name] = process.env[name];
  }
  return env;
}

function withEnvironment(spawn: Spawn): Spawn {
  // A proxy keeps the function's name and its other properties.
  return new Proxy(spawn, {
    apply(_spawn, _this, [command, options]: Parameters<Spawn>) {
      const given = Array.isArray(command) ? options : command as Options;
      if (given?.env) return spawn(command, options);
      watching.watcher?.spawn();
      const withEnv = { ...given, env: unwatched(environmentForChild) };
      return Array.isArray(command) ? spawn(command, withEnv) : spawn(withEnv);
    },
  });
}

function installedPatch(): Patch {
  return sharedState("spawn", (): Patch => {
    for (const key of ["spawn", "spawnSync"] as const) {
      if (typeof Bun[key] === "function") Bun[key] = withEnvironment(Bun[key]);
    }
    return { atStart: { ...process.env }, followsAll: false };
  });
}

/**
 * Patches `Bun.spawn` and `Bun.spawnSync`. Without `env` they give a child the environment that the process started
 * with, and so does `execSync` in Bun 1.2 and 1.3. Bun has no way to change that environment, so a child would get the
 * very values that the config replaced. It can go once the oldest supported Bun has
 * https://github.com/oven-sh/bun/pull/34972.
 */
export function patchBunSpawn(follows: "testenv's variables" | "every variable"): void {
  const patch = installedPatch();
  if (follows === "every variable") patch.followsAll = true;
}
