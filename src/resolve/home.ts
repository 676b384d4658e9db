// With `temp_dir` on `HOME`, no other variable may lead a program back to the real home folder.
import { NameSet } from "../base/name_set.ts";
import type { Variables } from "./variables.ts";

const XDG_HOMES = ["XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME", "XDG_CACHE_HOME", "XDG_BIN_HOME"];

function xdgHomesIn(variables: Variables): string[] {
  const { inherited } = variables.start;
  // Deno may allow only some names.
  if (!inherited.allows()) return XDG_HOMES.filter((name) => inherited.allows(name) && variables.get(name));
  const pattern = new NameSet(variables.key, ["XDG_*_HOME"]);
  return variables.names().filter((name) => pattern.has(name));
}

export function followThrowawayHome(variables: Variables, platform: string): void {
  const { changed, key } = variables;
  const home = variables.tempDirs.find((step) => step === changed.get("HOME"));
  if (!home) return;
  // Windows finds the home folder by another name.
  if (platform === "win32") variables.put("USERPROFILE", home.value, home.origin);
  const kept = new Set([...variables.kept].map(key));
  for (const name of xdgHomesIn(variables)) {
    if (!changed.has(key(name)) && !kept.has(key(name))) variables.put(name, undefined, home.origin);
  }
}
