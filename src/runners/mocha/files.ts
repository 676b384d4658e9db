// Mocha loads every file, and runs their top-level `before` hooks, first. A file is then its top-level tests and suites.
import { joinErrors } from "../../lifecycle/errors.ts";
import type { Events } from "../../lifecycle/events.ts";
import { addFirstHook, addLastHook, type HookContext, type Suite } from "./suite.ts";

/** It gives the function to call from the first root `after` hook, which ends the last file. */
export function reportEndsOfFiles(events: Events, root: Suite): () => void {
  const errors: Error[] = [];
  let current: string | undefined;

  function reach(file: string | undefined): void {
    if (file === current) return;
    if (current === undefined) events.setupFilesEnded?.();
    const error = current && events.fileEnded?.({ path: current, sharedWith: "later files" });
    if (error) errors.push(error);
    current = file;
  }

  for (const suite of root.suites) addFirstHook(suite, "beforeAll", () => reach(suite.file));
  if (root.tests.length > 0) {
    addFirstHook(root, "beforeEach", function (this: HookContext): void {
      if (this.currentTest.parent === root) reach(this.currentTest.file);
    });
  }
  // An earlier throw would keep the user's own `after` hooks from running.
  addLastHook(root, "afterAll", () => {
    if (errors.length > 0) throw joinErrors(errors.splice(0));
  });
  return () => reach(undefined);
}
