// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { findAutoloaded, startedWith } from "../../host/autoload.ts";
import type { Autoloaded, Host } from "../../host/host.ts";
import { runOf } from "../../once/run.ts";
import { idFrom, type Place, type Runner } from "../runner.ts";
import { attachToVitest, vitestGlobals, type WorkerState } from "./hooks.ts";

/** What Vitest sets in each worker for `import.meta.env`. */
export const VITE_VARIABLES = ["MODE", "BASE_URL", "DEV", "PROD", "SSR"];
const VARIABLES = [...VITE_VARIABLES, "TEST", "NODE_ENV"];

export const TEST_ENV = "Vitest's test.env";

/** Vitest mixes its own values, those of Vite's files and those of `test.env`. This sorts them out again. */
function sortOut(
  host: Host,
  { config, providedContext }: WorkerState,
  mainPid: number,
): Pick<Place, "autoloaded" | "option"> {
  const { env = {}, root } = config, handover = providedContext?.testenv, atStart = startedWith(host, mainPid);
  let fromFiles: Map<string, Autoloaded> | undefined;
  const inFiles = (): Map<string, Autoloaded> =>
    fromFiles ??= findAutoloaded(host, [handover?.envDir ?? root], [`${env.MODE ?? "test"}`, "test", ""], mainPid);
  // Without the plugin, it is what neither Vitest nor Vite would have put there.
  const own = handover?.own ??
    Object.keys(env).filter((name) =>
      VITE_VARIABLES.includes(name) ? name === "BASE_URL" && !`${env[name]}`.endsWith("/") : !inFiles().has(name) &&
        !(name.startsWith("VITE_") && (host.platform !== "linux" || atStart(name) === env[name]))
    );
  const valueOf = (name: string): string => host.env.get(name) ?? "";
  return {
    option: {
      name: TEST_ENV,
      values: new Map(own.filter((name) => env[name] !== undefined).map((name) => [name, valueOf(name)])),
    },
    autoloaded() {
      const found = new Map<string, Autoloaded>();
      for (const name of [...Object.keys(env), "SSR"].filter((each) => !own.includes(each))) {
        const hidden = handover ? handover.hidden[name] : atStart(name);
        const loaded = VITE_VARIABLES.includes(name) ? { value: valueOf(name), hidden } : inFiles().get(name);
        if (loaded) found.set(name, loaded);
      }
      return found;
    },
  };
}

function detect(host: Host): Place | undefined {
  const worker = vitestGlobals.__vitest_worker__;
  if (!worker) return undefined;
  const mainPid = host.isThread ? host.pid : process.ppid;
  return {
    ...sortOut(host, worker, mainPid),
    testFile: worker.filepath,
    workerId: vitest.workerId!(host.env) ?? 1,
    run: () => runOf(host, mainPid),
    overwrites: VARIABLES,
    isLoaderTamed: worker.providedContext?.testenv !== undefined,
    // With isolate: false, the next file has the same globals and needs its hooks all the same.
    sandbox: { worker: process, keepsGlobals: true },
    attach: (session) => attachToVitest(session, worker),
  };
}

const IMPORT = 'import testenv from "@testenv/core/vitest";';

export const vitest: Runner = {
  name: "Vitest",
  packages: ["vitest", "@vitest/*", "vite", "vite-node", "tinypool", "tinyrainbow", "std-env"],
  needs: ["VITEST", "VITEST_MODE", "VITEST_POOL_ID", "VITEST_WORKER_ID", "VITEST_VM_POOL", "TINYPOOL_WORKER_ID"],
  sets: (env) => env.get("VITEST_WORKER_ID") && env.get("VITEST") ? VARIABLES : [],
  workerId: (env) => idFrom(env, "VITEST_POOL_ID"),
  detect,
  wiring: {
    command: /\bvitest\b/,
    package: "vitest",
    configs: ["vitest.workspace.*", "vitest.workspace.json", "vitest.config.*"],
    projectsFile: /vitest\.workspace\./,
    sharedConfigs: ["vite.config.*"],
    configFlags: ["--config", "-c"],
    folderFlags: ["--root", "-r"],
    searchesUp: true,
    projectsKey: "projects",
    lines: (isCommonJs) => [
      isCommonJs ? 'const testenv = require("@testenv/core/vitest");' : IMPORT,
      "plugins: [testenv()], // beside any that it has",
    ],
    starter: ["vitest.config.mjs", `${IMPORT}\n\nexport default { plugins: [testenv()] };\n`],
    run: "vitest run",
  },
};
