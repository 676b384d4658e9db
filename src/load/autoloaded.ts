// Bun, Vite, Next.js and Nx load env files before the setup. What the config does not touch stays as they loaded it.
import { stillAutoloaded } from "../host/autoload.ts";
import { type Autoloaded, peek } from "../host/host.ts";
import type { RunnerOption } from "../run/context.ts";
import { assignmentsIn, expandReferences, namesReferredTo } from "../shield/program/lines.ts";
import { isForbidden } from "./conflicts.ts";
import { guardedResult } from "./guarded_result.ts";
import { readProjectFile } from "./project_files.ts";
import type { Load } from "./types.ts";

/** By name, the text of each value that its loader has built from other variables. */
function templatesOf({ reader }: Load, left: ReadonlyMap<string, Autoloaded>): Map<string, string> {
  const templates = new Map<string, string>();
  for (const path of new Set(Array.from(left.values(), (loaded) => loaded.path))) {
    const text = path && readProjectFile(reader.host, path)?.text;
    if (!text?.includes("$")) continue;
    for (const { name, value } of assignmentsIn(text)) {
      const loaded = left.get(name);
      if (loaded && loaded.path === path && loaded.value !== value) templates.set(name, value);
    }
  }
  return templates;
}

/**
 * Adds the changes for what another loader set and the config does not. Where that hid a value which the config keeps,
 * the value comes back. What it built from a changed variable is built again, and what fails a guard is dropped. With
 * `dropsAll`, so is the rest of what this process's own runtime has loaded.
 */
export function settleAutoloaded(load: Load, option: RunnerOption | undefined, dropsAll = false): void {
  const { changes, variables, reader: { host } } = load;
  const left = new Map<string, Autoloaded>();
  for (const [name, loaded] of stillAutoloaded(host)) {
    if (changes.has(name)) continue;
    if ((dropsAll && !loaded.isByLauncher) || variables.kept.has(name)) changes.set(name, loaded.hidden);
    else if (loaded.path) left.set(name, loaded);
  }
  load.leftAsLoaded = left;
  if (left.size === 0) return;

  const templates = templatesOf(load, left);
  const valueOf = (name: string): string | undefined => changes.has(name) ? changes.get(name) : peek(host.env, name);
  const env = { ...guardedResult(load, option), get: valueOf };
  const isChanged = (name: string): boolean => changes.has(name) && changes.get(name) !== peek(host.env, name);
  const unsettled = new Map(left);

  function settle(name: string): void {
    const loaded = unsettled.get(name);
    if (!loaded) return;
    unsettled.delete(name);
    const template = templates.get(name) ?? "";
    const references = namesReferredTo(template).filter((each) => each !== name);
    references.forEach(settle);
    if (references.some(isChanged)) changes.set(name, expandReferences(template, valueOf));
    if (!isForbidden(name, valueOf(name)!, load, env)) return;
    changes.set(name, loaded.hidden);
    left.delete(name);
  }

  for (const name of [...left.keys()]) settle(name);
}
