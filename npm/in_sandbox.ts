// Jest compiles a setup file again for each test file, which costs several times what the setup itself does. So each
// of its bundles is compiled once for each worker, outside any sandbox, as a function that takes a sandbox's globals.
// deno-lint-ignore-file no-process-global -- an import would be resolved again for every test file
import { outsideSandbox, realProcess } from "../src/host/builtin.ts";
import { keptByWorker } from "../src/host/worker_memory.ts";

declare const require: (path: string) => object;
declare const __filename: string;

const OWN_NAME = "in_sandbox.cjs";

type Body = (...values: unknown[]) => void;

/** The globals that a sandbox has its own of, as far as a test can tell which one the setup has used. */
const GLOBALS = ["process", "console", "Object", "Array", "Error", "Promise", "Map", "Set"];

/** The function holds nothing of a sandbox between calls, so `jest --detectLeaks` finds nothing in it. */
function compileOnce(file: string): Body {
  return keptByWorker(`compiled ${file}`, () => {
    const code = realProcess().getBuiltinModule("node:fs").readFileSync(file, "utf8");
    const parameters = ["module", "require", "__filename", "__dirname", "globalThis", ...GLOBALS].join(", ");
    return outsideSandbox<Body>(`(function (${parameters}) {${code}\n})`, file);
  });
}

/** Makes a `require` for this sandbox that loads the bundles in `folder` through `compileOnce`. */
function requireFrom(folder: string): typeof require {
  const loaded = new Map<string, object>();
  const globals = GLOBALS.map((name) => Reflect.get(globalThis, name));

  function requireBundle(path: string): object {
    if (!path.startsWith("./")) return require(path);
    if (!loaded.has(path)) {
      const file = folder + path.slice("./".length);
      const module = { exports: {} };
      compileOnce(file)(module, requireBundle, file, folder, globalThis, ...globals);
      loaded.set(path, module.exports);
    }
    return loaded.get(path)!;
  }
  return requireBundle;
}

/** Gives what `require("./replay.cjs")` would. Outside a sandbox, or in a user's bundle, that is all it does. */
export function requireReplay(): object {
  const isUnbundled = typeof __filename === "string" && __filename.endsWith(OWN_NAME);
  if (!isUnbundled || realProcess() === process) return require("./replay.cjs");
  const requireBundle = requireFrom(__filename.slice(0, -OWN_NAME.length));
  return requireBundle("./replay.cjs");
}
