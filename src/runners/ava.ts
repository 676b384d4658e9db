// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { TestEnvError, withoutStack } from "../base/error.ts";
import { quote } from "../base/text.ts";
import { builtin } from "../host/builtin.ts";
import type { Host } from "../host/host.ts";
import { runOf } from "../once/run.ts";
import { type Place, type Runner, scriptPath, type Session } from "./runner.ts";

interface AvaRunner {
  start(): unknown;
  runTest(task: { readonly title: string }, ...rest: unknown[]): Promise<unknown>;
}

/** One of the modules of AVA's worker, which has loaded them all by now. */
function ofWorker<T>(path: string): T | undefined {
  try {
    return builtin("node:module").createRequire(scriptPath())(path);
  } catch {
    // A Node that cannot require an ES module.
    return undefined;
  }
}

/** A hook of ours would start the tests before their file has declared them, so this wraps AVA's runner. */
function attach({ guard, checkFile, warnOfLoss }: Session): void {
  if (!guard && !checkFile) return;
  const runner = ofWorker<{ default?: { prototype: Partial<AvaRunner> } }>("../runner.js")?.default?.prototype;
  const { start, runTest } = runner ?? {};
  if (!runner || !start || !runTest) return warnOfLoss(guard ? "guard" : "checkFile", "AVA, or of Node,");
  runner.start = function () {
    checkFile?.();
    return start.call(this);
  };
  if (!guard) return;
  runner.runTest = async function (task, ...rest) {
    const watch = guard.begin(), result = await runTest.call(this, task, ...rest), error = watch.end();
    // The test has been reported by now, so this fails its file.
    if (error) Promise.reject(withoutStack(new TestEnvError(`In ${quote(task.title)}: ${error.message}`)));
    return result;
  };
}

function detect(host: Host): Place | undefined {
  if (!/node_modules.ava.lib.worker/.test(scriptPath())) return undefined;
  type Options = { get(): { readonly file: string } };
  const options = ofWorker<Options>("./options.cjs") ?? ofWorker<Options>("./options.js");
  return {
    testFile: options?.get().file,
    // AVA takes over process.exit().
    goesOn: true,
    workerId: "free",
    run: () => runOf(host, host.isThread ? host.pid : process.ppid),
    attach,
  };
}

export const ava: Runner = {
  name: "AVA",
  packages: ["ava", "@ava/*", "concordance"],
  needs: [],
  detect,
  wiring: {
    command: /\bava\b/,
    package: "ava",
    configs: ["ava.config.*"],
    configFlags: ["--config"],
    key: "ava",
    list: ["require"],
    starter: ["ava.config.mjs", 'export default { require: ["@testenv/core/setup"] };\n'],
    run: "ava",
  },
};
