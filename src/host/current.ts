// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { sharedState } from "../base/shared_state.ts";
import { findAutoloaded, startedWith } from "./autoload.ts";
import { builtin } from "./builtin.ts";
import { denoHost } from "./deno.ts";
import { isThreadWithOwnEnv } from "./deno_env.ts";
import type { Autoloaded, Host } from "./host.ts";
import { nodeHost } from "./node.ts";
import { IS_BUN, IS_DENO } from "./runtime.ts";

/** Bun gives each worker its files through the first descriptor after the standard ones. */
function hasChannelToParent(): boolean {
  try {
    const info = builtin("node:fs").fstatSync(3);
    return info.isSocket() || info.isFIFO();
  } catch {
    return false;
  }
}

/** The process that the user started. With --parallel=1 or one file, that has the id 1 too, but was not started with it. */
export function bunMainPid(host: Host): number {
  const name = "BUN_TEST_WORKER_ID";
  const id = host.env.get(name);
  if (!id) return host.pid;
  const isWorker = host.platform === "linux" ? startedWith(host, host.pid)(name) : id !== "1" || hasChannelToParent();
  return isWorker ? process.ppid : host.pid;
}

declare const Bun: { file(path: string): { readonly lastModified: number; readonly size: number } };

/** With --isolate, loading node:fs again would be half of what a further file costs. */
function stampOnBun(path: string): string {
  const { lastModified, size } = Bun.file(path);
  // A missing file has a time far in the future.
  return lastModified < 2 ** 50 ? `${Math.floor(lastModified)} ${size}` : "";
}

/** What Bun has loaded from `.env` files by itself. */
function loadedByBun(host: Host): Map<string, Autoloaded> {
  // Before 1.3.3, Bun takes --no-env-file and goes on loading.
  const hasFlag = !/^1\.(2\.|3\.[0-2]$)/.test(process.versions.bun!);
  // With either flag, Bun loads nothing that the user did not ask for.
  const isOff = process.execArgv.some((flag) => (hasFlag && flag === "--no-env-file") || flag.startsWith("--env-file"));
  if (isOff) return new Map();

  const nodeEnv = host.env.get("NODE_ENV");
  // `bun test` loads the files for tests whatever NODE_ENV is, and a worker starts with what its parent loaded.
  const modes = ["test", nodeEnv === "test" || nodeEnv === "production" ? nodeEnv : "development"];
  return findAutoloaded(host, [host.cwd()], modes, bunMainPid(host));
}

/** `Bun.env` is `process.env`, so Bun differs from Node mainly in loading `.env` files by itself. */
function bunHost(): Host {
  const host: Host = {
    ...nodeHost(),
    stamp: stampOnBun,
    autoloaded: () => sharedState("autoloaded", () => loadedByBun(host)),
  };
  return host;
}

function createHost(): Host {
  if (IS_DENO) return isThreadWithOwnEnv() ? { ...nodeHost(), isThread: true } : denoHost();
  return IS_BUN ? bunHost() : nodeHost();
}

let host: Host | undefined;

export function currentHost(): Host {
  host ??= createHost();
  return host;
}
