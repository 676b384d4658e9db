// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { readText } from "../../host/autoload.ts";
import type { Host } from "../../host/host.ts";
import { pathsFor } from "../../host/paths.ts";

/** Node's flags, in the order in which a later one wins. */
function nodeFlags({ env }: Host): string {
  return `${env.get("NODE_OPTIONS") ?? ""} ${process.execArgv.join(" ")}`;
}

/** Node's flags, after the text of its config file if they name one. */
export function nodeSettings(host: Host): string {
  const flags = nodeFlags(host);
  if (!flags.includes("-config-file")) return flags;
  const named = /-config-file=(\S+)/.exec(flags) ?? /-config-file ([^-\s]\S*\.json)/.exec(flags);
  const path = pathsFor(host.platform).resolve(host.cwd(), named?.[1] ?? "node.config.json");
  return `${readText(host, path) ?? ""} ${flags}`;
}
