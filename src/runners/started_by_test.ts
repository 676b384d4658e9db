// A process or thread that a test starts gets Node's flags, and so it runs the setup too. It must be able to find the
// setup from any folder, and it must keep the environment that the test gave it.
// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { checksum } from "../base/checksum.ts";
import { builtin } from "../host/builtin.ts";
import type { Host } from "../host/host.ts";
import { IS_NODE } from "../host/runtime.ts";
import { configFinder } from "../setup/first_load.ts";
import type { Session } from "./adapter.ts";

/** This flag carries a `Parent` to a child. No package has such a condition, so to Node it means nothing. */
const SIGN_FLAG = "--conditions=testenv-started-by-test-";
const SIGN_VARIABLE = "TESTENV_PARENT";

const PRELOAD_FLAGS = ["--import", "--require", "-r"];
const OUR_PRELOAD = /(--import|--require|-r)([= ])"?@testenv\/core\/(?:setup|preload)\b"?/g;

/** The file that `@testenv/core/setup` turned out to be. Resolving the name again would cost each test file 2 ms. */
let setupPath: string | undefined;

export function noteSetupPath(path: string | undefined): void {
  setupPath = path;
}

/** Checksums that stand for the current folder and the config of the process that runs the test. */
interface Parent {
  readonly folder: number;
  readonly config: number;
}

function hasPreload(): boolean {
  return process.execArgv.some((word) => PRELOAD_FLAGS.includes(word.split("=", 1)[0]));
}

/** Gives flags in which the setup's bare name is replaced by its path, which is found from any folder. */
function withAbsolutePreloads(flags: string, quote: (path: string) => string): string {
  const path = setupPath;
  if (!path) return flags;
  return flags.replace(OUR_PRELOAD, (_, flag: string, separator: string) => {
    const address = flag === "--import" ? builtin("node:url").pathToFileURL(path).href : path;
    return flag + separator + quote(address);
  });
}

/**
 * Patches `process.execArgv`, which `fork()` hands on as it was typed. Node has no other way to tell a child anything
 * when a test gives it an environment of its own, or to let it find a preload from another folder. It can go once
 * `fork()` resolves a preload in the parent (https://github.com/nodejs/node/blob/main/lib/child_process.js), and
 * node:test marks only its own children.
 */
function patchExecArgv(sign?: string): void {
  const { execArgv } = process;
  for (const [at, word] of execArgv.entries()) {
    if (word === setupPath || !word.includes("@testenv/core/")) continue;
    const flag = word.startsWith("-") ? "" : `${execArgv[at - 1]} `;
    execArgv[at] = withAbsolutePreloads(flag + word, String).slice(flag.length);
  }
  if (sign) execArgv.push(SIGN_FLAG + sign);
}

/** Tells whatever the tests of this process start that they have been set up, in which folder and with which config. */
export function prepareForChildren({ host, state }: Session): void {
  if (!IS_NODE) return;
  const sign = `${checksum(host.cwd())}-${checksum(state.rules.configPath)}`;
  host.env.set(SIGN_VARIABLE, `${host.pid} ${sign}`);
  if (hasPreload()) patchExecArgv(sign);
  const options = host.env.get("NODE_OPTIONS");
  if (options?.includes("@testenv/core/")) host.env.set("NODE_OPTIONS", withAbsolutePreloads(options, JSON.stringify));
}

export function descendsFromTest({ env }: Host): boolean {
  return env.get(SIGN_VARIABLE) !== undefined;
}

/** For `node --test` itself. Its children are test files, even if a test has started it. */
export function prepareForTestFiles({ host }: Session): void {
  host.env.set(SIGN_VARIABLE, undefined);
  patchExecArgv();
}

function parentOf({ env }: Host): Parent | undefined {
  const [pid, signInVariable] = env.get(SIGN_VARIABLE)?.split(" ") ?? [];
  const signInFlag = process.execArgv.findLast((word) => word.startsWith(SIGN_FLAG))?.slice(SIGN_FLAG.length);
  const sign = signInFlag ?? (Number(pid) === process.ppid ? signInVariable : undefined);
  if (!sign) return undefined;
  const [folder, config] = sign.split("-").map(Number);
  return { folder, config };
}

/** Whether a test started this process or thread, and not in a project with a config of its own. */
export function isStartedByTest(host: Host): boolean {
  if (!IS_NODE) return false;
  // A thread gets the flags that its process started with, so the setup has run there.
  if (host.isThread) return hasPreload() || host.env.get(SIGN_VARIABLE)?.startsWith(`${host.pid} `) === true;

  const parent = parentOf(host);
  if (!parent || process.execArgv.includes("--test")) return false;
  if (parent.folder === checksum(host.cwd())) return true;
  const nearest = configFinder(host)(host.cwd());
  return nearest === undefined || checksum(nearest) === parent.config;
}
