import { printable } from "../base/text.ts";
import type { Host } from "./host.ts";
import { pathsFor } from "./paths.ts";

/** A test file's or a config's path as messages show it. */
export function showPath(host: Host, path: string | undefined): string {
  return path ? printable(pathsFor(host.platform).relative(host.cwd(), path)) : "no config";
}
