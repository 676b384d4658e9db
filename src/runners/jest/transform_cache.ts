// A transformer's plugin can write the value of a variable into code, which Jest then keeps on disk and in memory.
import { type AppliedState, sourceOfValues } from "../../apply/state.ts";
import { moveToWorker } from "../../apply/worker_id.ts";
import { checksum } from "../../base/checksum.ts";
import { outsideSandbox } from "../../host/builtin.ts";
import type { Host } from "../../host/host.ts";
import { keptByWorker, workerMap } from "../../host/worker_memory.ts";
import { RUN_ID } from "../../run/run_id.ts";
import type { Session } from "../adapter.ts";
import { takeHandover } from "./globals.ts";
import { moduleOfJest } from "./own_modules.ts";

interface HasteMap {
  getCacheFilePath(folder: string, name: string, ...rest: string[]): string;
}

interface Transform {
  createScriptTransformer(config: object): Promise<object>;
}

/**
 * Has the checksum of the running setup's values under "values", and that of the worker's first under "first". There is
 * none for values that the wrapper has put in the cache's key.
 */
type Current = Map<string, string | undefined>;

const NO_CACHE_FOLDER =
  "This version of Jest does not let its transform cache follow this config's values. If a plugin " +
  "writes variables into your code, pass --no-cache.";

const CANNOT_KEEP_APART = "testenv: This version of Jest cannot transform one module for two configs. " +
  "Give each config a project of its own.";

/**
 * One checksum of all that the config sets, reads and unsets, which is too short to give a secret away. What differs
 * for each run or worker is left out of each value, or nothing would ever be found in the cache.
 */
export function checksumOfValues({ env }: Host, { variables, inputs, rules, workerId }: AppliedState): number {
  const forAnyWorker = new Map<string, string>();
  for (const { name } of inputs.variables) forAnyWorker.set(name, env.get(name) ?? "\0");
  for (const { name, workerIdAt } of variables) {
    const text = env.get(name);
    // The rules stand for what is unset, since what `inherit` drops differs from shell to shell.
    if (text !== undefined) forAnyWorker.set(name, moveToWorker({ text, workerIdAt }, workerId, 1).text);
  }
  const ofRun = [...rules.tempDirs.map(({ name }) => forAnyWorker.get(name)), env.get(RUN_ID)];
  const withoutRun = (text: string): string =>
    ofRun.reduce<string>((rest, part) => part ? rest.replaceAll(part, "\0") : rest, text);
  const names = [...forAnyWorker.keys()].filter((name) => !name.startsWith("TESTENV_")).sort();
  const values = names.map((name) => [name, withoutRun(forAnyWorker.get(name)!)]);
  return checksum(JSON.stringify([values, rules.unsets, rules.inherit]));
}

/** A function here would keep its sandbox in memory, so this one is text. */
const MAKE_CACHE_PATH = `(original, current) => function (folder, name, ...rest) {
  const values = name.startsWith("jest-transform-cache-") && current.get("values");
  return original.call(this, folder, name, ...rest, ...values ? [values] : []);
}`;

/**
 * Patches `getCacheFilePath` of jest-haste-map, which names the folder of the transform cache, and tells whether it
 * could. Only Jest's config can add to the cache's key, and that is fixed before a test file's own config is known. It
 * can go once a setup file can add to the key
 * (https://github.com/jestjs/jest/blob/main/packages/jest-transform/src/ScriptTransformer.ts).
 */
function patchCacheFolder(current: Current): boolean {
  const exported = moduleOfJest<{ default: HasteMap }>("jest-haste-map", "@jest/transform");
  // This sandbox is not one of Jest's, so there is no such cache.
  if (!exported) return true;
  const hasteMap = exported.default;
  if (!hasteMap?.getCacheFilePath) return false;
  const makeCachePath = outsideSandbox<(original: unknown, current: object) => HasteMap["getCacheFilePath"]>(
    MAKE_CACHE_PATH,
  );
  hasteMap.getCacheFilePath = makeCachePath(hasteMap.getCacheFilePath, current);
  return true;
}

/** Jest exports no class for its transformers, and makes one only in a promise. So this is asked for ahead of need. */
function anyTransformer(): Promise<object> | undefined {
  const transform = moduleOfJest<Transform>("@jest/transform", "jest-runtime");
  return transform?.createScriptTransformer?.(outsideSandbox("({ transform: [] })"));
}

const KEEP_MEMORIES_APART = `(promised, current) => void promised?.then((transformer) => {
  const prototype = Object.getPrototypeOf(transformer);
  for (const name of ["transform", "transformAsync"]) {
    const original = prototype[name];
    prototype[name] = function (...args) {
      const cache = this._cache;
      if (!cache?.transformedFiles) throw new Error(${JSON.stringify(CANNOT_KEEP_APART)});
      const values = current.get("values");
      cache.byValues ??= new Map([[current.get("first"), cache.transformedFiles]]);
      if (!cache.byValues.has(values)) cache.byValues.set(values, new Map());
      cache.transformedFiles = cache.byValues.get(values);
      return original.apply(this, args);
    };
  }
})`;

/**
 * Patches Jest's transformers, which remember each module's code for the whole project, so that they remember it for
 * each set of values. It can go with `patchCacheFolder`.
 */
function patchCacheInMemory(transformer: Promise<object> | undefined, current: Current): void {
  outsideSandbox<(transformer: unknown, current: Current) => void>(KEEP_MEMORIES_APART)(transformer, current);
}

/** For a test file whose values the wrapper has not put in the cache's key: it has a nearer config, or no wrapper ran. */
export function keepCacheApart({ host, state, warn }: Session): void {
  const current = workerMap("transform cache");
  const transformer = keptByWorker("transformer", anyTransformer);
  const isInKey = takeHandover()?.source === sourceOfValues(state);
  const values = isInKey ? undefined : String(checksumOfValues(host, state));
  if (!current.has("first")) current.set("first", values);
  current.set("values", values);
  if (values !== current.get("first")) keptByWorker("cache in memory", () => patchCacheInMemory(transformer, current));
  if (isInKey) return;
  const isPatched = keptByWorker("cache folder", () => patchCacheFolder(current));
  if (!isPatched) warn(NO_CACHE_FOLDER);
}
