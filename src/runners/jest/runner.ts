import { sharedState } from "../../base/shared_state.ts";
import { findAutoloaded } from "../../host/autoload.ts";
import { realProcess } from "../../host/builtin.ts";
import type { Host } from "../../host/host.ts";
import { pathsFor } from "../../host/paths.ts";
import { runOf } from "../../once/run.ts";
import { foldersUpTo } from "../../watch/file_check.ts";
import { idFrom, type Place, type Runner } from "../runner.ts";
import { attachToCircus } from "./circus.ts";

/** Where `expect` keeps its state, also when Jest adds no globals. */
const EXPECT = Symbol.for("$$jest-matchers-object");

const sandbox = globalThis as { [EXPECT]?: { readonly state?: { readonly testPath?: string } } };
const testPath = (): string | undefined => sandbox[EXPECT]?.state?.testPath;

/**
 * `setupFiles` run before Jest tells which file they are for. It tells `expect` through the sandbox's `Object.assign`,
 * before the file loads, and this calls `listener` then.
 */
function whenTestFileIsKnown(listener: () => void): void {
  const { Object } = globalThis, { assign } = Object;
  Object.assign = (target: object, ...sources: unknown[]): object => {
    assign(target, ...sources);
    if (Object.assign !== assign && testPath()) {
      Object.assign = assign;
      listener();
    }
    return target;
  };
}

/** What next/jest has loaded from `.env` files in Jest's main process, `pid`. `folder` is in the Next.js project. */
export function loadedByNext(host: Host, folder: string, pid: number): Place["autoloaded"] {
  if (!host.env.get("__NEXT_PROCESSED_ENV")) return undefined;
  const modes = [host.env.get("NODE_ENV") === "test" ? "test" : "production"];
  return () => findAutoloaded(host, [folder, ...foldersUpTo(host, folder, host.cwd())], modes, pid);
}

function detect(host: Host, again: () => void): Place | undefined {
  if (!host.outerEnv) return undefined;
  const testFile = testPath(), worker = realProcess();
  const kept = sharedState<{ text?: string }>("memory", () => ({}), worker);
  const mainPid = /processChild/.test(worker.argv[1]) ? worker.ppid : host.pid;
  return {
    testFile,
    run: () => runOf(host, mainPid),
    autoloaded: loadedByNext(host, testFile ? pathsFor(host.platform).dirname(testFile) : host.cwd(), mainPid),
    searchesAgain: !testFile,
    workerId: jest.workerId!(host.env) ?? 1,
    sandbox: { worker, keepsGlobals: false },
    memory: { get: () => kept.text, set: (text) => void (kept.text = text) },
    attach: (session) => testFile ? attachToCircus(session) : whenTestFileIsKnown(again),
  };
}

const IMPORT = 'import { withTestenv } from "@testenv/core/jest";';

export const jest: Runner = {
  name: "Jest",
  packages: ["jest", "jest-*", "@jest/*", "babel-jest", "ts-jest", "expect", "pretty-format"],
  needs: ["JEST_WORKER_ID"],
  workerId: (env) => idFrom(env, "JEST_WORKER_ID"),
  detect,
  wiring: {
    command: /\bjest\b/,
    package: "jest",
    configs: ["jest.config.*", "jest.config.json"],
    configFlags: ["--config", "-c"],
    key: "jest",
    list: ["setupFiles"],
    rootKey: "rootDir",
    projectsKey: "projects",
    flag: { name: "--setupFiles", when: /^--setupFiles(=|$)/ },
    lines: (isCommonJs) =>
      isCommonJs
        ? [
          'const { withTestenv } = require("@testenv/core/jest");',
          "module.exports = withTestenv(config); // around what it exports now",
        ]
        : [IMPORT, "export default withTestenv(config); // around what it exports now"],
    starter: ["jest.config.mjs", `${IMPORT}\n\nexport default withTestenv({});\n`],
    run: "jest",
  },
};
