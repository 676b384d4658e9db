// A framework can copy the environment while Vitest's config is still being built, as Nuxt does, and so before any hook
// of a plugin. So the current folder's config is applied as soon as the plugin is made, until the first hook knows better.
import type { AppliedState } from "../../apply/state.ts";
import { TestEnvError } from "../../base/error.ts";
import { sharedState } from "../../base/shared_state.ts";
import { listNames } from "../../base/text.ts";
import { currentHost } from "../../host/current.ts";
import type { Snapshot } from "../../host/snapshot.ts";
import type { FlagDefaults } from "../../run/context.ts";
import { MainLoad } from "./main_load.ts";

interface Start {
  /** The environment before any load. */
  readonly shell: Snapshot;
  hasLoaded: boolean;
  early?: MainLoad;
}

function start(): Start {
  return sharedState("vitest start", () => ({ shell: currentHost().env.snapshot(), hasLoaded: false }));
}

export function shellEnvironment(): Snapshot {
  return start().shell;
}

/** It gives the environment that the rest of Vitest's config is built with, if this is Vitest's main process. */
export function loadEarly(flagDefaults: FlagDefaults): Snapshot | undefined {
  const { env } = currentHost();
  if (!env.get("VITEST") || env.get("VITEST_WORKER_ID")) return undefined;
  const known = start();
  try {
    if (!known.hasLoaded) known.early = new MainLoad({ flagDefaults, isSilent: true, throwsOnError: true });
  } catch (error) {
    // The project may have another config. If not, the real load reports this.
    if (!(error instanceof TestEnvError)) throw error;
  }
  known.hasLoaded = true;
  return env.snapshot();
}

/** To be called before a real load. */
export function endEarlyLoad(): void {
  const known = start();
  known.early?.takeBack();
  known.early = undefined;
  known.hasLoaded = true;
}

/** For a project whose framework has a copy of `copied`. */
export function requireValuesInCopy(copied: Snapshot, { variables }: AppliedState): void {
  const { env } = currentHost();
  const missed = variables.map(({ name }) => name).filter((name) => env.get(name) !== copied[name]);
  if (missed.length === 0) return;
  throw new TestEnvError(
    `testenv: Cannot give Nuxt the config's ${listNames(missed)}: it copied the environment before this project's ` +
      "config was known. Start Vitest in the project's own folder, or put `testenv --` before the command.",
  );
}
