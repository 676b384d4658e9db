import { NameSet } from "../base/name_set.ts";
import { isPattern } from "./pattern.ts";
import type { Layers } from "./select_layers.ts";
import type { Config, Entry, Guard, Layer, MergedEntry } from "./types.ts";

/** A later layer's first entry for a name takes the place of the earlier ones. Within a layer, all of them run. */
function mergeEntries(earlier: MergedEntry[], later: MergedEntry[], key: (name: string) => string): MergedEntry[] {
  if (earlier.length === 0 || later.length === 0) return earlier.concat(later);
  const firstOfName = new Map<string, MergedEntry>();
  for (const merged of later.toReversed()) firstOfName.set(key(merged.entry.name), merged);
  const result = new Set(earlier.map((merged) => firstOfName.get(key(merged.entry.name)) ?? merged));
  for (const merged of later) result.add(merged);
  return [...result];
}

/** Gives effect to `unset = false`. An earlier entry that unsets goes if it is lifted whole, or else gets an exception. */
function liftUnsets(entries: MergedEntry[], lifts: MergedEntry[], key: (name: string) => string): MergedEntry[] {
  if (lifts.length === 0) return entries;
  return entries.flatMap((merged) => {
    const { name, operation } = merged.entry;
    if (operation !== "unset") return merged;
    const except = lifts.filter(({ written }) => written > merged.written).map(({ entry }) => entry.name);
    if (new NameSet(key, except).has(name)) return [];
    return except.length > 0 && isPattern(merged.entry) ? { ...merged, except } : merged;
  });
}

export function mergeLayers({ layers, profiles }: Layers, key: (name: string) => string): Config {
  const options: Omit<Layer, "entries"> = {};
  const secrets: string[] = [];
  const mayLeak = new Set<string>();
  const perWorker = new Map<string, Entry>();
  const guards = new Map<string, Guard>();
  let entries: MergedEntry[] = [];
  const lifts: MergedEntry[] = [];
  let entryCount = 0;
  for (const layer of layers) {
    options.envFiles = (options.envFiles ?? []).concat(layer.envFiles ?? []);
    options.skipIfSet = layer.skipIfSet ?? options.skipIfSet;
    options.inherit = layer.inherit ?? options.inherit;
    options.leaks = { ...options.leaks, ...layer.leaks };
    for (const entry of layer.entries) {
      if (entry.secret) secrets.push(entry.name);
      for (const guard of entry.guards ?? []) guards.set(`${guard.kind} ${key(guard.name)}`, guard);
      if (entry.mayLeak) mayLeak.add(entry.name);
      else if (entry.mayLeak === false) mayLeak.delete(entry.name);
      if (entry.perWorker) perWorker.set(key(entry.name), entry);
      else if (entry.perWorker === false) perWorker.delete(key(entry.name));
    }
    const numbered = layer.entries.map((entry, index) => ({ entry, written: entryCount + index }));
    entryCount += numbered.length;
    for (const merged of numbered) if (merged.entry.liftsUnset) lifts.push(merged);
    entries = mergeEntries(entries, numbered, key);
  }
  const marks = { secrets, mayLeak: [...mayLeak], perWorker: [...perWorker.values()], guards: [...guards.values()] };
  return { ...options, ...marks, entries: liftUnsets(entries, lifts, key), profiles };
}
