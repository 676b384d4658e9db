import { TestEnvError } from "../base/error.ts";
import { printable } from "../base/text.ts";
import { findConfig } from "../config/search.ts";
import { Reader } from "../formats/reader.ts";
import type { Host } from "../host/host.ts";
import { pathsFor } from "../host/paths.ts";
import { leadsToSameConfig } from "../once/reuse.ts";
import { stop } from "./messages.ts";
import type { Session } from "./runner.ts";

export function nearestConfig(host: Host, folder: string): string | undefined {
  return findConfig(folder, new Reader(host, () => {}))?.section.path;
}

export function showConfig(host: Host, path: string | undefined): string {
  return path ? printable(pathsFor(host.platform).relative(host.cwd(), path)) : "no config";
}

/** Stops the run if `testFile` has another config than the one applied. `wayOut` says what to do. */
export function requireSameConfig({ host, note }: Session, testFile: string, wayOut: string): void {
  try {
    const folder = pathsFor(host.platform).dirname(testFile), { configPath } = note.rules;
    const nearest = leadsToSameConfig(host, folder, note) ? configPath : nearestConfig(host, folder);
    if (nearest === configPath) return;
    const [file, own, applied] = [testFile, nearest, configPath].map((path) => showConfig(host, path));
    throw new TestEnvError(`Cannot run ${file}: it has ${own}, but this process was set up with ${applied}. ${wayOut}`);
  } catch (error) {
    stop(host, {}, error);
  }
}
