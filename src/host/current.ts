// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { sharedState } from "../base/shared_state.ts";
import { findAutoloaded } from "./autoload.ts";
import { denoHost } from "./deno.ts";
import type { Host } from "./host.ts";
import { nodeHost } from "./node.ts";

/** `Bun.env` is `process.env`, so Bun differs from Node only in loading `.env` files by itself. */
function bunHost(): Host {
  const host = nodeHost();
  // With either flag, Bun loads nothing that the user did not ask for.
  if (process.execArgv.some((flag) => flag === "--no-env-file" || flag.startsWith("--env-file"))) return host;
  return { ...host, autoloaded: () => sharedState("autoloaded", () => findAutoloaded(host, host.cwd(), process.ppid)) };
}

let host: Host | undefined;

export function currentHost(): Host {
  return host ??= "Deno" in globalThis ? denoHost() : "Bun" in globalThis ? bunHost() : nodeHost();
}
