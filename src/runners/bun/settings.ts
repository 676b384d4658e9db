import { readText } from "../../host/autoload.ts";
import type { Host } from "../../host/host.ts";
import { pathsFor } from "../../host/paths.ts";
import type { Run } from "../../run/run.ts";

/** The command line and bunfig.toml as one text. Only Linux tells the flags of `bun test`. */
export function settingsOf(host: Host, run: Run): string | undefined {
  const words = host.proc(`${run.pid}/cmdline`)?.split("\0");
  const isOwnConfig = (word: string): boolean => /^(-c|--config)\b/.test(word);
  if (!words || words.some(isOwnConfig)) return undefined;
  const bunfig = readText(host, pathsFor(host.platform).resolve(host.cwd(), "bunfig.toml")) ?? "";
  return `${words.join(" ")}\n${bunfig.replace(/#.*/g, "")}`;
}
