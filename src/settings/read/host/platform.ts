import { maskCredentials } from "../../../base/secrets.ts";
import { type Host, printWarning } from "../../../host/host.ts";
import type { Platform } from "../platform.ts";
import { allowedEnv } from "./allowed_env.ts";
import { fromJson } from "./from_tree.ts";
import { ownArgs } from "./runner_args.ts";
import { sourcesOn } from "./sources.ts";

/** For Deno, Bun and Node. */
export function platformOf(host: Host): Platform {
  return {
    fromJson,
    env: (layout) => allowedEnv(host, layout),
    addSources: sourcesOn(host),
    ownArgs: (args) => ownArgs(host, args),
    mask: maskCredentials,
    warn: (message) => printWarning(host, message),
    printAndExit(text) {
      host.print("stdout", text);
      return host.exit(0);
    },
  };
}
