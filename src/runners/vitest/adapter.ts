// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { findAutoloaded, startedWith } from "../../host/autoload.ts";
import type { Autoloaded, Host } from "../../host/host.ts";
import { pathsFor } from "../../host/paths.ts";
import { CATALOG, SET_BY_VITEST, VITE_VARIABLES, workerIdFrom } from "../../run/catalog.ts";
import type { RunnerContext } from "../../run/context.ts";
import { createContext, type DetectedRunner, runOfWorker } from "../adapter.ts";
import { attachToVitest } from "./files.ts";
import { sharesWorker, TEST_ENV, vitestGlobals, type WorkerState } from "./worker.ts";

/** Under Bun, each process that Vitest forks loads the `.env` files again. A thread does not. */
function loadedByRuntime(host: Host): Map<string, Autoloaded> {
  if (host.isThread || !host.autoloaded) return new Map();
  return host.autoloaded();
}

/** Vitest mixes its own values, those of Vite's files and those of `test.env` in one object. This sorts them out. */
function sortOutEnv(
  host: Host,
  { config, providedContext }: WorkerState,
  mainPid: number,
): Pick<RunnerContext, "autoloaded" | "runnerOption"> {
  const { env = {}, root } = config;
  const handover = providedContext?.testenv;
  const atStart = startedWith(host, mainPid);
  const valueOf = (name: string): string => host.env.get(name) ?? "";

  let found: Map<string, Autoloaded> | undefined;
  function fromFiles(): Map<string, Autoloaded> {
    found ??= findAutoloaded(host, [handover?.envDir ?? root], [`${env.MODE ?? "test"}`, "test", ""], mainPid);
    return found;
  }

  /** Without the plugin, `test.env` is what neither Vitest nor Vite would have put there. */
  function seemsFromTestEnv(name: string): boolean {
    // Vite's own BASE_URL always ends in a slash. Its other variables cannot be told from the user's.
    if (VITE_VARIABLES.includes(name)) return name === "BASE_URL" && !`${env[name]}`.endsWith("/");
    if (fromFiles().has(name)) return false;
    // Vite copies such names from the shell too.
    const mayBeFromShell = host.platform !== "linux" || atStart(name) === env[name];
    return !(name.startsWith("VITE_") && mayBeFromShell);
  }

  const testEnvNames = handover?.testEnvNames ?? Object.keys(env).filter(seemsFromTestEnv);

  function autoloaded(): Map<string, Autoloaded> {
    const loaded = new Map(loadedByRuntime(host));
    for (const name of [...Object.keys(env), "SSR"]) {
      if (testEnvNames.includes(name)) continue;
      if (VITE_VARIABLES.includes(name)) {
        const hidden = handover ? handover.shellValues[name] : atStart(name);
        loaded.set(name, { value: valueOf(name), hidden });
      } else if (fromFiles().has(name)) {
        loaded.set(name, fromFiles().get(name)!);
      }
    }
    return loaded;
  }

  const withValues = testEnvNames.filter((name) => env[name] !== undefined);
  const values = new Map(withValues.map((name) => [name, valueOf(name)]));
  return { runnerOption: { name: TEST_ENV, values }, autoloaded };
}

export function detectVitest(host: Host): DetectedRunner | undefined {
  const worker = vitestGlobals.__vitest_worker__;
  if (!worker) return undefined;
  const mainPid = host.isThread ? host.pid : process.ppid;
  const testFile = worker.filepath;
  const context = createContext(host, {
    run: runOfWorker(host, mainPid),
    testFile,
    searchFolder: testFile && pathsFor(host.platform).dirname(testFile),
    workerId: workerIdFrom(host.env, CATALOG.vitest) ?? 1,
    isWorker: true,
    flagDefaults: worker.providedContext?.testenv?.flagDefaults,
    ...sortOutEnv(host, worker, mainPid),
    overwrittenNames: SET_BY_VITEST,
    isAutoloadUndone: Boolean(worker.providedContext?.testenv) && loadedByRuntime(host).size === 0,
    reusesWorker: true,
    // A pool of virtual machines gives each file new globals, but the same `process`.
    keepsLeftovers: sharesWorker(worker) || worker.config.pool?.startsWith("vm"),
    throwsOnError: true,
  });
  // With isolate: false, watch mode runs a file again with the same globals.
  return { context, turn: worker.current ?? {}, attach: (session) => attachToVitest(session, worker) };
}
