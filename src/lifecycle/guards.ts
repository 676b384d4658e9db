// A test file's modules can assign a value that a guard forbids, so the guards run again once it has been imported.
import { guardedValues, namesChangedSince } from "../apply/guarded_values.ts";
import { workerMap } from "../host/worker_memory.ts";
import { guardChecker } from "../setup/check_guards.ts";
import type { Events } from "./events.ts";
import type { Setup } from "./setup.ts";

export function checkGuardsAfterImport(setup: Setup): Events | undefined {
  const { host, context, state, passedGuards } = setup;
  const { guards } = state.rules;
  if (guards.length === 0) return undefined;
  const checkGuards = guardChecker(host, context, state);
  const leftByEarlierFiles = context.keepsLeftovers
    ? workerMap("left by tests")
    : new Map<string, string | undefined>();
  let isFileChecked = false;

  function checkAllBut(setByHooks: readonly string[]): void {
    // The guards are told that these are unset, which passes them.
    const ignored = new Map(setByHooks.map((name) => [name, undefined]));
    for (const [name, value] of leftByEarlierFiles) {
      if (host.env.get(name) === value) ignored.set(name, undefined);
    }
    checkGuards(ignored, "after the file");
  }

  const forOneFile: Events = {
    fileLoaded(setByHooks = []) {
      if (guardedValues(host, guards) !== passedGuards) checkAllBut(setByHooks);
      isFileChecked = true;
    },
    cannotShow(what, why) {
      if (what === "fileLoaded") setup.warn(`The guards do not check what a test file's modules set, because ${why}`);
    },
  };
  if (!setup.servesManyFiles && !context.keepsLeftovers) return forOneFile;

  return {
    ...forOneFile,
    fileStarts() {
      isFileChecked = false;
    },
    fileEnded() {
      // A file in which no test ran has had no check. What its modules have set is left for the next file's.
      if (!isFileChecked) return undefined;
      const names = namesChangedSince(passedGuards, guardedValues(host, guards));
      leftByEarlierFiles.clear();
      for (const name of names) leftByEarlierFiles.set(name, host.env.get(name));
      return undefined;
    },
  };
}
