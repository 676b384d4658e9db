import { printable } from "../../base/text.ts";
import { valueIn } from "../../host/snapshot.ts";
import type { Look } from "./watched_env.ts";

const MOST_NAMES = 10;

export const TESTS_OVERLAP =
  "Tests ran at the same time and changed the environment that they share. The leak check cannot tell them apart, so " +
  "it is off for them. Give each its own values with isolateEnv(), or run them in turn.";

function describeChange(name: string, before: Look, after: Look): string {
  if (valueIn(after.values, name) === undefined) return `${printable(name)} (removed)`;
  return `${printable(name)} (${valueIn(before.values, name) === undefined ? "added" : "changed"})`;
}

/** What was leaked, such as `leaked A (added)`. There is nothing to say of testenv's own variables alone. */
function describeLeak(names: readonly string[], before: Look, after: Look, isReplaced: boolean): string | undefined {
  const users = names.filter((name) => !name.startsWith("TESTENV_")).sort();
  const shown = users.slice(0, MOST_NAMES).map((name) => describeChange(name, before, after)).join(", ");
  const list = users.length > MOST_NAMES ? `${shown} and ${users.length - MOST_NAMES} more` : shown;
  if (!isReplaced) return list ? `leaked ${list}` : undefined;
  return list ? `left process.env replaced, and so leaked ${list}` : "left process.env replaced by a leaked copy";
}

export interface Leak {
  readonly names: readonly string[];
  readonly before: Look;
  readonly after: Look;
  readonly isReplaced: boolean;
}

function withFix(who: string, { names, before, after, isReplaced }: Leak, fix: string): string | undefined {
  const what = describeLeak(names, before, after, isReplaced);
  return what && `${who} ${what}. ${fix} A variable that is meant to stay can have may_leak = true.`;
}

export function describeTestLeak(who: string, leak: Leak): string | undefined {
  const fix = 'Put it back in an afterEach, use withEnv(), or set leaks = "restore" to have testenv do it.';
  return withFix(who, leak, fix);
}

export function describeFileLeak(file: string, leak: Leak): string | undefined {
  return withFix(file, leak, 'Put it back in an afterAll, or set leaks = { files = "restore" } to have testenv do it.');
}
