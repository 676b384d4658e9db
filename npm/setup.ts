// The setup for Node. Most of a first load's time goes to compiling its code, and the setup runs before every test
// file. So the code is compiled once for each worker, and V8's result is kept in node_modules/.cache for the next.
// deno-lint-ignore-file no-process-global -- an import would be resolved again for every test file
import { builtin, realProcess } from "../src/host/builtin.ts";
import { sharedState } from "../src/base/shared_state.ts";

type Exports = { readonly mochaHooks?: object };
/** It gets the `process` and the globals of the sandbox that it is run for. */
type Body = (module: { exports: Exports }, process: NodeJS.Process, globalThis: object) => void;

/** The build adds it, as text that a user's bundler can follow. */
declare function requireBody(): Exports;

const real = realProcess();
const fs = real.getBuiltinModule?.("node:fs"), path = builtin("node:path");
const filename = path.join(import.meta.dirname ?? "", "setup_body.cjs");

/** A first load and a further file run different code, and V8 keeps only what has run. */
function cachePath(modified: number): string | undefined {
  const modules = path.join(filename, "../../../../..");
  if (path.basename(modules) !== "node_modules" || process.env.NODE_DISABLE_COMPILE_CACHE) return undefined;
  const kind = process.env.TESTENV_STATE ? "further" : "first";
  return path.join(modules, ".cache/testenv", `${real.version}-${real.arch}-${modified}-${kind}`);
}

function save(cache: string, script: { createCachedData(): Uint8Array }): void {
  try {
    fs.mkdirSync(path.dirname(cache), { recursive: true });
    // Renamed into place, since V8 does not check that it is whole.
    const unfinished = `${cache}-${Math.random()}`, descriptor = fs.openSync(unfinished, "wx");
    fs.writeFileSync(descriptor, script.createCachedData());
    fs.closeSync(descriptor);
    fs.renameSync(unfinished, cache);
  } catch {
    // An install that cannot be written to works all the same.
  }
}

function run(): Exports {
  const kept = sharedState<{ body?: Body }>(filename, () => ({}), real), module = { exports: {} };
  if (kept.body) return kept.body(module, process, globalThis), module.exports;

  const info = real.versions.bun || real.versions.deno ? undefined : fs?.statSync(filename, { throwIfNoEntry: false });
  // A bundler has moved this file, or the engine is not Node's.
  if (!info) return requireBody();
  const cache = cachePath(info.mtimeMs);
  const cachedData = cache && fs.existsSync(cache) ? fs.readFileSync(cache) : undefined;
  const source = `(function (module, process, globalThis) {${fs.readFileSync(filename, "utf8")}\n})`;
  const script = new (real.getBuiltinModule("node:vm").Script)(source, { filename, cachedData });
  (kept.body = script.runInThisContext() as Body)(module, process, globalThis);
  if (cache && (!cachedData || script.cachedDataRejected)) save(cache, script);
  return module.exports;
}

export const { mochaHooks } = run();
