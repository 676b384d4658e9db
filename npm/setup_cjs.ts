// The setup as CommonJS. It is short, because Jest compiles it for each test file.
// deno-lint-ignore-file no-process-global -- an import would be resolved again for every test file
import { realProcess } from "../src/host/builtin.ts";
import type * as Start from "../src/runners/start.ts";
import { requireInSandbox } from "./in_sandbox.ts";

declare const require: (path: string) => object;
declare const __filename: string;
declare const __dirname: string;

/** A user's bundler may have moved this code into a file of its own. */
const ownPath = typeof __filename === "string" && __filename.endsWith("setup.cjs") ? __filename : undefined;

function requireStart(): object {
  const isInSandbox = realProcess() !== process;
  if (isInSandbox && ownPath) return requireInSandbox(__dirname, require)("./start.cjs");
  return require("./start.cjs");
}

export const mochaHooks: object | undefined = (requireStart() as typeof Start).startSetup(ownPath);
