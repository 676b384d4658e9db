// Makes settings of what the sources and the code have given.
import { validatorFor } from "./adapt_schema.ts";
import { replacementsFor, takeOutOutputKeys } from "./code_values.ts";
import type { CodeValues, Result } from "./copied_values.ts";
import { dotted, type Layout, leafFields } from "./fields.ts";
import type { Assignment, Found, Problem } from "./found.ts";
import { isOverridden, Merged } from "./merge.ts";
import { CANNOT_HOLD, canStandFor, judge } from "./outputs.ts";
import { type Data, dig, frozenCopy, type Replacement } from "./plain_data.ts";
import { issuesOfVariant, problemOf, settingsError } from "./problems.ts";
import { isSameValue } from "./same_value.ts";
import type { SettingsSchema } from "./types.ts";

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
  warn: (message: string) => void,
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
  const known = new Set(problems.map(({ path }) => path && dotted(path)));
  const attempt = { ask, merged, layout, secrets: found.secrets };
  const ofSchema = [...issues ?? []].flatMap((issue) => issuesOfVariant(issue, attempt)).map((issue) =>
    problemOf(issue, attempt)
  );
  problems.push(...ofSchema.filter(({ path }) => !known.has(dotted(path!))));
  if (issues || problems.length > 0) throw settingsError(problems, merged, layout);

  const result = { value, input: merged.data, ask, replacements };
  replacements.push(...replacementsFor(fromCode, result, below, layout, warn));
  const final = frozenCopy(value, replacements);
  const lost = problemsOfReplacing(replacements, value, final);
  if (lost.length > 0) throw settingsError(lost, merged, layout);
  return { ...result, value: final };
}
