// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
// A process or thread that a test starts gets Node's flags, and so the setup. It must keep the environment that the
// test gave it. That may have none of our variables, so the sign also goes with the flags, in one that does nothing.
import { checksum } from "../base/checksum.ts";
import { realProcess } from "../host/builtin.ts";
import type { Host } from "../host/host.ts";
import type { Session } from "./runner.ts";
import { nearestConfig } from "./same_config.ts";

const FLAG = "--conditions=testenv-started-by-test-";
const SIGN_VARIABLE = "TESTENV_PARENT";

const hasPreload = (): boolean => realProcess().execArgv.some((flag) => /^(--import|--require|-r)\b/.test(flag));

/** Tells whatever the tests of this process start that they have been set up, in which folder and with which config. */
export function signForChildren({ host, note }: Session): void {
  if ("Deno" in globalThis || "Bun" in globalThis) return;
  const sign = `${checksum(host.cwd())}-${checksum(note.rules.configPath)}`;
  if (hasPreload()) realProcess().execArgv.push(FLAG + sign);
  host.env.set(SIGN_VARIABLE, `${host.pid} ${sign}`);
}

/** Whether a test started this process or thread, and not in a project with a config of its own. */
export function isStartedByTest(host: Host): boolean {
  if ("Deno" in globalThis || "Bun" in globalThis) return false;
  // A thread gets the flags that its process started with, so the setup has run there.
  if (host.isThread) return hasPreload() || host.env.get(SIGN_VARIABLE)?.startsWith(`${host.pid} `) === true;
  const [pid, inherited] = host.env.get(SIGN_VARIABLE)?.split(" ") ?? [];
  const flag = process.execArgv.findLast((each) => each.startsWith(FLAG))?.slice(FLAG.length);
  const [folder, config] = (flag ?? (Number(pid) === process.ppid ? inherited : undefined))?.split("-") ?? [];
  if (!folder || process.execArgv.includes("--test")) return false;
  if (Number(folder) === checksum(host.cwd())) return true;
  const nearest = nearestConfig(host, host.cwd());
  return nearest === undefined || checksum(nearest) === Number(config);
}
