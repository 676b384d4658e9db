// deno-lint-ignore-file no-process-global -- it may be missing, so it cannot be imported
import { TestEnvError } from "../../base/error.ts";
import { MASK } from "../../base/text.ts";
import { fromData } from "../convert/convert.ts";
import type { Shape } from "../describe/shape.ts";
import { cannotLoad } from "../refusals.ts";
import { valuesOf, variableOf } from "./environment.ts";
import type { Platform } from "./platform.ts";
import { addVariables } from "./undeclared.ts";

/** Every shape of a credential is among these. A Worker masks more than a host, and so does without their list. */
const NO_PLAIN_WORD = /\S*[:@=$_-]\S+|\S{16,}|(?<=Bearer |Basic |[:=] )\S+/g;

/** The engine's own reader, since a Worker's code should be small. */
function parseJson(text: string, shape: Shape): unknown {
  let data: unknown;
  let isExact = true;
  function noteLongNumber(_key: string, value: unknown): unknown {
    if (Number.isInteger(value) && !Number.isSafeInteger(value)) isExact = false;
    return value;
  }
  try {
    data = JSON.parse(text, noteLongNumber);
  } catch {
    isExact = false;
  }
  if (!isExact) throw new TestEnvError("is not valid JSON, or has a number that is too long");
  return fromData(data, shape, { keepEmpty: true, fromJson: parseJson });
}

function lacking(what: string, fix: string): TestEnvError {
  return cannotLoad(`this runtime lacks ${what}. ${fix}.`);
}

const addSources: Platform["addSources"] = (look, reading, namedFile) => {
  const { configFile, secretsDir, envFiles, fileSuffix } = reading.layout.options;
  if ([namedFile, configFile, secretsDir, envFiles, fileSuffix].flat().some(Boolean)) {
    const { message } = lacking("a file system", 'Leave the file options out, and use "env" or "sources"');
    reading.found.problems.push({ message });
  }
  addVariables(look.present.map((name) => variableOf(look, name)), look.present, reading);
  return () => true;
};

/** For a Worker or a page: no files, and at most a `process.env`. */
export const PORTABLE: Platform = {
  fromJson: parseJson,
  env() {
    if (typeof process !== "undefined" && process.env) return () => valuesOf(process.env);
    throw lacking("an environment", 'Pass one as the option "env"');
  },
  addSources,
  ownArgs: (args) => args,
  mask: (text) => text.replace(NO_PLAIN_WORD, MASK),
  warn: (message) => console.warn(`testenv: warning: ${message}`),
  printAndExit(text) {
    throw new TestEnvError(text);
  },
};
