// JSON in one variable sets many fields. Each of them is treated as if it had come by its own variable.
import { TestEnvError } from "../../../base/error.ts";
import { isPlain } from "../../values/plain_data.ts";
import type { Variable } from "../found.ts";
import type { VariableReading } from "../variables.ts";
import { guardedNamesAt, namesAt } from "./place_names.ts";
import type { TestRun } from "./test_run.ts";

/** Takes out of the assignment at `index` what the test config keeps out, and notes the secrets in it. */
function checkInside(index: number, variable: Variable, reading: VariableReading, testRun: TestRun | undefined): void {
  const { layout, found } = reading;
  const assignment = found.assignments[index];
  const checkedNames = namesAt(assignment.path, layout);
  let isWhole = true;

  function checkGuards(path: readonly string[], text: string): void {
    const names = guardedNamesAt(path, layout).filter((name) => !checkedNames.includes(name));
    try {
      testRun?.guard(variable, names, text);
    } catch (error) {
      if (!(error instanceof TestEnvError)) throw error;
      found.secrets.push(text);
      found.problems.push({ path, message: error.message, source: variable.source, rank: index + 1 });
    }
  }

  function checkedAt(path: readonly string[], value: unknown, isInSecret: boolean): unknown {
    const names = namesAt(path, layout);
    if (testRun && !testRun.allows(variable, names)) {
      isWhole = false;
      return undefined;
    }
    const isSecret = isInSecret || names.some((name) => testRun?.isSecret(name));
    if (typeof value === "object") return checkedInside(path, value, isSecret);
    if (isSecret && typeof value !== "boolean") found.secrets.push(String(value));
    checkGuards(path, String(value));
    return value;
  }

  function checkedInside(path: readonly string[], value: unknown, isSecret: boolean): unknown {
    if (!isPlain(value) && !Array.isArray(value)) return value;
    const entries = Object.entries(value).map(([key, inner]) => [key, checkedAt([...path, key], inner, isSecret)]);
    const kept = entries.filter(([, inner]) => inner !== undefined);
    return Array.isArray(value) ? kept.map(([, item]) => item) : Object.fromEntries(kept);
  }

  const value = checkedInside(assignment.path, assignment.value, found.secrets.includes(assignment.written!));
  if (!isWhole) found.assignments[index] = { ...assignment, value, text: undefined };
}

/** Checks the assignments from `start` on, which `variables` have made. */
export function checkInnerValues(
  start: number,
  variables: Variable[],
  reading: VariableReading,
  testRun: TestRun | undefined,
): void {
  const { assignments, secrets } = reading.found;
  if (!testRun && secrets.length === 0) return;
  for (let index = start; index < assignments.length; index++) {
    const { path, source, isData } = assignments[index];
    const variable = variables.find((each) => each.source === source(path));
    if (variable && !isData) checkInside(index, variable, reading, testRun);
  }
}
