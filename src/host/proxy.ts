// Which proxy a runtime's own client takes from the environment, and when.
// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import type { Host } from "./host.ts";
import { IS_BUN } from "./runtime.ts";

export const PROXY_VARIABLES: readonly string[] = [
  "HTTP_PROXY",
  "HTTPS_PROXY",
  "NO_PROXY",
  "http_proxy",
  "https_proxy",
  "no_proxy",
];

export const PROXY_SWITCH = "NODE_USE_ENV_PROXY";

const PROXY_FLAG = "--use-env-proxy";

type Read = (name: string) => string | undefined;

/** From 1.3.12, Bun's main thread reads the proxy at each request. Its other threads keep that from the start. */
export function bunFollowsProxy({ isThread }: Host): boolean {
  return !isThread && !/^1\.(2\.|3\.(\d|1[01])$)/.test(process.versions.bun!);
}

function nodeUsesProxy(read: Read): boolean {
  const flags = [...read("NODE_OPTIONS")?.split(" ") ?? [], ...process.execArgv];
  const lastFlag = flags.findLast((flag) => flag === PROXY_FLAG || flag === "--no-use-env-proxy");
  const isAskedFor = lastFlag ? lastFlag === PROXY_FLAG : read(PROXY_SWITCH) === "1";
  if (!isAskedFor) return false;
  // Node 24 had the variable before it had the flag.
  return parseInt(process.versions.node) >= 24 || process.allowedNodeEnvironmentFlags.has(PROXY_FLAG);
}

/** A text for the proxies that Node or Bun would use if it started with this environment. There is none for no proxy. */
export function proxyIn(read: Read): string | undefined {
  if (!IS_BUN && !nodeUsesProxy(read)) return undefined;
  const [http, https, exceptions] = ["http_proxy", "https_proxy", "no_proxy"]
    .map((name) => read(name) || read(name.toUpperCase()) || "");
  return http || https ? `${http} ${https} ${exceptions}` : undefined;
}
