// Stands for src/setup/first_load.ts in start.cjs, so that a setup which only replays does not compile the readers.
import type * as FirstLoad from "../src/setup/first_load.ts";

declare const require: (path: string) => typeof FirstLoad;

function firstLoad(): typeof FirstLoad {
  return require("./first_load.cjs");
}

export const loaderFor: typeof FirstLoad.loaderFor = (...values) => firstLoad().loaderFor(...values);
export const messagesOf: typeof FirstLoad.messagesOf = (...values) => firstLoad().messagesOf(...values);
export const configFinder: typeof FirstLoad.configFinder = (...values) => firstLoad().configFinder(...values);
export const packageChecker: typeof FirstLoad.packageChecker = (...values) => firstLoad().packageChecker(...values);
export const envFileReader: typeof FirstLoad.envFileReader = (...values) => firstLoad().envFileReader(...values);
export const auditFromHere: typeof FirstLoad.auditFromHere = (...values) => firstLoad().auditFromHere(...values);
