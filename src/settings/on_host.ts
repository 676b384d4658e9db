import { isStillAutoloaded } from "../host/autoload.ts";
import { type Host, printWarning } from "../host/host.ts";
import { pathsFor } from "../host/paths.ts";
import { fileSources } from "./file_sources.ts";
import { fromJson } from "./from_tree.ts";
import type { Platform } from "./platform.ts";

/** For Deno, Bun and Node. */
export function platformOf(host: Host): Platform {
  const streams = new Map<string, string>();
  return {
    fromJson,
    env: () => host.env,
    autoloadedFrom(name) {
      const loaded = host.autoloaded?.().get(name);
      return loaded?.path && isStillAutoloaded(host, name, loaded)
        ? pathsFor(host.platform).relative(host.cwd(), loaded.path)
        : undefined;
    },
    files: (warn) => fileSources(host, warn, streams),
    warn: (message) => printWarning(host, message),
    printAndExit(text) {
      host.print("stdout", text);
      return host.exit(0);
    },
  };
}
