// deno-lint-ignore-file no-process-global -- this code also runs from its text, which can import nothing
import type { Builtin, ShieldedFile, ShieldState, Variables } from "../types.ts";
import { checksumOfBytes } from "./bytes.ts";
import { bytesOnDisk, lowerCaseName, mendOtherWrites, realPathOf, variablesOf } from "./files.ts";
import { type Assignment, assignmentsIn, assignmentsWithin, expandReferences, namesReferredTo } from "./lines.ts";
import { patchBunFile, patchDenoFiles, patchLoadEnvFile, patchNodeFs } from "./wrappers.ts";

export function installWrappers(builtin: Builtin): ShieldState {
  const fs = { ...builtin("node:fs") };
  const state: ShieldState = { files: [], names: new Set(), variables: undefined, served: [], fs, builtin };
  const { Bun: bun, Deno: deno } = globalThis as { Bun?: object; Deno?: object };
  patchNodeFs(state);
  patchLoadEnvFile(state);
  if (bun) patchBunFile(state, bun);
  if (deno) patchDenoFiles(state, deno);
  try {
    builtin("node:module").syncBuiltinESMExports();
  } catch {
    // The first Deno 2.4 and Bun 1.2 cannot.
  }
  Object.defineProperty(process, Symbol.for("testenv.shield"), { value: state });
  return state;
}

/** Shields these files in this process, in the place of any earlier ones. It gives the function that takes a last look. */
export function shieldFiles(builtin: Builtin, files: readonly ShieldedFile[], variables?: Variables): () => void {
  const state: ShieldState = Reflect.get(process, Symbol.for("testenv.shield")) ?? installWrappers(builtin);
  state.files = files;
  state.variables = variables && new WeakRef(variables);
  for (const { path } of files) state.names.add(lowerCaseName(path)).add(lowerCaseName(realPathOf(state, path)));
  return () => mendOtherWrites(state);
}

/** The environment that this process was started with. Only Linux tells. */
export function environmentAtStart({ fs }: ShieldState): Map<string, string> | undefined {
  try {
    const entries = fs.readFileSync("/proc/self/environ", "utf8").split("\0");
    return new Map(entries.map((entry) => [entry.split("=", 1)[0], entry.slice(entry.indexOf("=") + 1)]));
  } catch {
    return undefined;
  }
}

/** The shielded files that are as the load saw them, and that this program may have loaded as it started. */
export function loadedFiles(state: ShieldState, flags: string): { text: string; file: ShieldedFile }[] {
  const { dirname } = state.builtin("node:path");
  const named = Array.from(flags.matchAll(/--env-file[\w-]*[= ](\S+)/g), ([, path]) => realPathOf(state, path));
  const isHere = ({ path }: ShieldedFile): boolean => realPathOf(state, dirname(path)) === realPathOf(state, ".");
  return state.files.filter((file) => isHere(file) || named.includes(realPathOf(state, file.path))).flatMap((file) => {
    const bytes = bytesOnDisk(state, file.path);
    return bytes && checksumOfBytes(bytes) === file.checksum ? [{ text: bytes.toString(), file }] : [];
  });
}

/** Takes back what was loaded from hidden lines before the wrappers were there, as by Bun or by `--env-file`. */
export function dropLoaded(state: ShieldState, flags: string): void {
  const variables = variablesOf(state);
  const atStart = environmentAtStart(state);

  function isLoaded({ name, value, written }: Assignment): boolean {
    const now = variables.get(name);
    if (now === undefined || now === atStart?.get(name)) return false;
    return now === value || now === written || now === expandReferences(value, variables.get);
  }

  // Both are picked first, since dropping a name changes what a reference to it gives.
  const files = loadedFiles(state, flags);
  const hidden = files.flatMap(({ text, file }) => [...assignmentsWithin(text, file.ranges)]).filter(isLoaded);
  const loaded = files.flatMap(({ text }) => [...assignmentsIn(text)]).filter(isLoaded);
  const expanded = loaded.filter(({ name, value }) => variables.get(name) !== value);

  const changed = new Set(hidden.map(({ name }) => name));
  for (const name of changed) variables.set(name, atStart?.get(name));
  for (const { name, value } of expanded) {
    if (changed.has(name) || !namesReferredTo(value).some((each) => changed.has(each))) continue;
    variables.set(name, expandReferences(value, variables.get));
    changed.add(name);
  }
}

/** All that a program needs which a test or `testenv --` has started. */
export function shieldChild(builtin: Builtin): void {
  shieldFiles(builtin, JSON.parse(process.env.TESTENV_SHIELD ?? "[]"));
  // Node runs these ahead of an `--import` in NODE_OPTIONS.
  const flags = `${process.execArgv.join(" ")} ${process.env.NODE_OPTIONS}`;
  const mayHaveLoaded = "Bun" in globalThis || /(^| )(--env-file|-r |--require)/.test(flags);
  // A thread has the environment that it was given.
  if (!mayHaveLoaded || !builtin("node:worker_threads").isMainThread) return;
  dropLoaded(Reflect.get(process, Symbol.for("testenv.shield")), flags);
}
