// A further test file has little to do when the note shows that nothing has changed since the load.
import { checksum } from "../base/checksum.ts";
import { mayEndSearch } from "../config/search.ts";
import { stillAutoloaded } from "../host/autoload.ts";
import type { Host } from "../host/host.ts";
import { pathsFor } from "../host/paths.ts";
import { guardFailures } from "../load/guards.ts";
import { guardedByNote } from "./guard_again.ts";
import { withWorkerId } from "./marks.ts";
import { addNote, markedValue, type Note, type VariableNote } from "./note.ts";
import { type Plan, resetsChanges, searchStart, type Situation } from "./situation.ts";

/** Whether a search from `folder` would end at the note's config. In doubt, it says no. */
export function leadsToSameConfig(host: Host, folder: string, { from, rules }: Note): boolean {
  if (rules.isNamed || folder === from) return true;
  const paths = pathsFor(host.platform);
  const root = rules.configPath && paths.dirname(rules.configPath);
  for (let at = paths.resolve(host.cwd(), folder); at !== from && at !== root; at = paths.dirname(at)) {
    if (at === paths.dirname(at) || (host.list(at)?.some(mayEndSearch) ?? true)) return false;
  }
  return true;
}

/** The plan for a file in `from`, if the environment has the note's result already, but for the worker's id. */
export function reuse(host: Host, from: string | undefined, situation: Situation, note?: Note): Plan | undefined {
  if (!note?.grounds) return undefined;
  const { env } = host, { workerId } = situation, { reads, files, scans } = note.grounds;
  const changes = new Map<string, string | undefined>();

  function isIntact(variable: VariableNote): boolean {
    const [name, , sum, gaps] = variable;
    if (!env.allows(name)) return false;
    const text = markedValue(env.get(name), variable, note!);
    if (gaps && text) changes.set(name, withWorkerId(text, workerId));
    return checksum(text) === sum;
  }

  const isSame = !(scans && resetsChanges(host, note, situation)) &&
    leadsToSameConfig(host, searchStart(host, note, from), note) &&
    note.variables.every(isIntact) &&
    reads.every(([name, sum]) => env.allows(name) && checksum(env.get(name)) === sum) &&
    files.every(([path, stamp]) => host.stamp(path) === stamp) &&
    (situation.isLoaderTamed || stillAutoloaded(host).size === 0) &&
    (note.rules.guards.length === 0 ||
      guardFailures(note.rules.guards, guardedByNote(host, note, changes, situation.spared)).length === 0);
  if (!isSame) return undefined;
  const next = { ...note, workerId, pid: host.pid };
  addNote(changes, next, host);
  return { note: next, changes };
}
