// Jest compiles a setup file again for each test file, which costs several times what the setup itself does. So each
// of its bundles is compiled once for each worker, outside any sandbox, as a function that takes a sandbox's globals.
import { outsideSandbox, realProcess } from "../src/host/builtin.ts";
import { keptByWorker } from "../src/host/worker_memory.ts";

type Require = (path: string) => object;
type Body = (...values: unknown[]) => void;

const BUNDLES = ["./start.cjs", "./first_load.cjs"];

/** The globals that a sandbox has its own of, as far as a test can tell which one the setup has used. */
const GLOBALS = ["process", "console", "Object", "Array", "Error", "Promise", "Map", "Set"];

/** The function holds nothing of a sandbox between calls, so `jest --detectLeaks` finds nothing in it. */
function compileOnce(file: string): Body {
  return keptByWorker(`compiled ${file}`, () => {
    const code = realProcess().getBuiltinModule("node:fs").readFileSync(file, "utf8");
    const parameters = ["module", "require", "globalThis", ...GLOBALS].join(", ");
    return outsideSandbox<Body>(`(function (${parameters}) {${code}\n})`, file);
  });
}

/** Makes a `require` for this sandbox that has the bundles in `folder`. They are read now, before `fs` can be mocked. */
export function requireInSandbox(folder: string, jestsRequire: Require): Require {
  const { join } = realProcess().getBuiltinModule("node:path");
  const bodies = new Map(BUNDLES.map((path) => [path, compileOnce(join(folder, path))]));
  const globals = GLOBALS.map((name) => Reflect.get(globalThis, name));
  const loaded = new Map<string, object>();

  function requireBundle(path: string): object {
    const body = bodies.get(path);
    if (!body) return jestsRequire(path);
    if (!loaded.has(path)) {
      const module = { exports: {} };
      body(module, requireBundle, globalThis, ...globals);
      loaded.set(path, module.exports);
    }
    return loaded.get(path)!;
  }
  return requireBundle;
}
