// Makes settings of what the sources and the code have given.
import { validatorFor } from "../convert/adapt_schema.ts";
import { dotted, type Layout, leafFields } from "../describe/fields.ts";
import { issuesOfVariant, problemOf, settingsError } from "../explain/problems.ts";
import type { CodeValues, Result } from "../merge/known_results.ts";
import { isOverridden, Merged } from "../merge/merge.ts";
import type { Assignment, Found, Problem } from "../read/found.ts";
import type { SettingsSchema } from "../types.ts";
import { type Data, dig, frozenCopy, type Replacement } from "../values/plain_data.ts";
import { isSameValue } from "../values/same_value.ts";
import { replacementsFor, takeOutOutputKeys } from "./code_values.ts";
import { findDoubts } from "./doubts.ts";
import { guardProblems } from "./final_guards.ts";
import { CANNOT_HOLD, canStandFor, judge } from "./outputs.ts";

/** `fromCode` are the values of each `override` and `load`, from the lowest to the highest. */
export function withCode({ assignments }: Found, fromCode: readonly CodeValues[]): Assignment[] {
  const ofCode = fromCode.map(({ values }) => ({ path: [], value: values, source: () => "code", isData: true }));
  return [...assignments, ...ofCode];
}

function problemsOfReplacing(replacements: Replacement[], given: unknown, final: unknown): Problem[] {
  const holds = ({ path, value }: Replacement): boolean =>
    canStandFor(value, dig(given, path)) && isSameValue(value, dig(final, path));
  return replacements.filter((each) => !holds(each)).map(({ path }) => ({
    path,
    message: CANNOT_HOLD,
    source: "code",
  }));
}

/** It throws one error that lists every problem. */
export function build(
  schema: SettingsSchema,
  layout: Layout,
  found: Found,
  fromCode: readonly CodeValues[],
): Result {
  const { shape } = layout;
  const assignments = withCode(found, fromCode);
  const merged = new Merged(assignments, shape);
  takeOutOutputKeys(merged, layout);
  const ask = validatorFor(schema, layout, merged, Object.fromEntries(found.variables));
  const isFromCode = (path: readonly string[]): boolean =>
    fromCode.some(({ values }) => dig(values, path) !== undefined);
  const given = leafFields(layout).filter(({ path }) => isFromCode(path));
  const below = (): Data => new Merged(found.assignments, shape).data;
  const { value, issues, replacements = [] } = judge(ask, merged.data, below, given, layout);

  const problems = [...found.problems.filter((problem) => !isOverridden(problem, assignments)), ...merged.problems];
  problems.push(...guardProblems(merged, shape, found));
  const known = new Set(problems.map(({ path }) => path && dotted(path)));
  const attempt = { ask, merged, layout, secrets: found.secrets };
  const ofSchema = [...issues ?? []].flatMap((issue) => issuesOfVariant(issue, attempt)).map((issue) =>
    problemOf(issue, attempt)
  );
  problems.push(...ofSchema.filter(({ path }) => !known.has(dotted(path!))));
  if (issues || problems.length > 0) throw settingsError(problems, merged, layout);

  const result = { value, ofSchema: value, input: merged.data, ask, replacements };
  const lost: Problem[] = [];
  replacements.push(...replacementsFor(fromCode, result, below, layout, lost));
  const final = frozenCopy(value, replacements);
  lost.push(...problemsOfReplacing(replacements, value, final));
  if (lost.length > 0) throw settingsError(lost, merged, layout);
  return { ...result, value: final };
}

/** The same, for the call that gives the last of `fromCode`. It also throws if one of those values is in doubt. */
export function buildWithNewValues(
  schema: SettingsSchema,
  layout: Layout,
  found: Found,
  fromCode: readonly CodeValues[],
): Result {
  const buildWith = (stack: readonly CodeValues[]): Result => build(schema, layout, found, stack);
  const result = buildWith(fromCode);
  const doubts = findDoubts(fromCode.at(-1)!, fromCode.slice(0, -1), result, layout, buildWith);
  if (doubts.length > 0) throw settingsError(doubts, new Merged(withCode(found, fromCode), layout.shape), layout);
  return result;
}
