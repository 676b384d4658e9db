// deno-lint-ignore-file no-process-global -- it may be missing, so it cannot be imported
import { TestEnvError } from "../base/error.ts";
import { environmentOf } from "../host/process_env.ts";
import { fromData } from "./convert.ts";
import { lacking, type Platform } from "./platform.ts";
import type { Shape } from "./schemas/shape.ts";

/** The engine's own reader, since a Worker's code should be small. */
function parseJson(text: string, shape: Shape): unknown {
  let data: unknown, isExact = true;
  try {
    data = JSON.parse(text, (_, value) => (isExact &&= Number.isSafeInteger(value) || !Number.isInteger(value), value));
  } catch {
    isExact = false;
  }
  if (!isExact) throw new TestEnvError("is not valid JSON, or has a number that is too long");
  return fromData(data, shape, { keepEmpty: true, fromJson: parseJson });
}

/** For a Worker or a page: no files, and at most a `process.env`. */
export const PORTABLE: Platform = {
  fromJson: parseJson,
  env() {
    if (typeof process === "undefined" || !process.env) throw lacking("an environment");
    return environmentOf(process);
  },
  autoloadedFrom: () => undefined,
  files() {
    throw lacking("a file system");
  },
  warn: (message) => console.warn(`testenv: warning: ${message}`),
  printAndExit(text) {
    throw new TestEnvError(text);
  },
};
