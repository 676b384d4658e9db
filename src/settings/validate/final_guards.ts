// Under a test run, the config's guards hold for what no variable has set too: a config file, a source, an argument or
// a default.
import { TestEnvError } from "../../base/error.ts";
import { MAX_DEPTH } from "../../base/limits.ts";
import { childShape, itemShape, type Shape, variantOf } from "../describe/shape.ts";
import type { Merged } from "../merge/merge.ts";
import type { Found, Problem } from "../read/found.ts";
import { isCollection, isObject } from "../values/kinds.ts";
import { dig, isPlain, plainCopy } from "../values/plain_data.ts";

export function guardProblems(merged: Merged, root: Shape, { checkGuards, secrets }: Found): Problem[] {
  if (!checkGuards) return [];
  const problems: Problem[] = [];

  function check(path: string[], text: string): void {
    try {
      checkGuards?.(path, text);
    } catch (error) {
      if (!(error instanceof TestEnvError)) throw error;
      secrets.push(text);
      problems.push({ path, message: error.message, source: merged.sourcesOf(path) || "the default" });
    }
  }

  function visit(given: unknown, declared: Shape, path: string[]): void {
    const winner = merged.winnerAt(path);
    if ((winner && !winner.needsGuards) || path.length > MAX_DEPTH) return;
    const value = given === undefined ? plainCopy(declared.default) : given;
    if (isCollection(value)) {
      [...value].forEach((item, at) => visit(item, itemShape(declared, at), [...path, String(at)]));
    } else if (isPlain(value)) {
      const shape = variantOf(value, declared) ?? declared;
      const keys = new Set([...shape.fields.keys(), ...Object.keys(value)]);
      for (const key of keys) visit(dig(value, [key]), childShape(shape, key), [...path, key]);
    } else if (value !== undefined && value !== null && (!isObject(value) || value instanceof URL)) {
      check(path, String(value));
    }
  }

  visit(merged.data, root, []);
  return problems;
}
