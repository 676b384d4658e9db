// The setup as an ES module. It is short, because Vitest transforms it and runs it for each test file.
// deno-lint-ignore-file no-process-global -- an import would be resolved again for every test file
import type * as Start from "../src/runners/start.ts";

declare const require: ((path: string) => typeof Start) | undefined;

/** Importing CommonJS would have Node scan all of it for its exports. */
function requireStart(): typeof Start {
  // Bun, Vitest and bundlers give a module this function.
  if (typeof require === "function") return require("./start.cjs");
  const modules = process.getBuiltinModule?.("node:module");
  if (!modules) throw new Error("Cannot start: testenv needs Node 20.16, 22.3 or later.");
  return modules.createRequire(import.meta.url)("./start.cjs");
}

export const mochaHooks: object | undefined = requireStart().startSetup(import.meta.filename);
