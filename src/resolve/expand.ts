import type { Origin } from "../base/error.ts";
import { checkValueSize } from "../base/limits.ts";
import type { Part, Reference } from "../formats/template.ts";

/** A number in a text that is one higher for each further worker. */
export interface WorkerNumber {
  readonly at: number;
  /** The first worker's, if that is not 1. */
  readonly first?: number;
  /** `per_worker` has added it, with the "_" before it. */
  readonly isAdded?: boolean;
}

export interface Value {
  readonly text: string;
  /** It is a secret, or was built from one. */
  readonly secret?: boolean;
  /** The variables that it was built from. A later file can still mark one of them as a secret. */
  readonly uses?: readonly string[];
  /** Where the text has the worker's id, or a number that counts up with it. */
  readonly workerIdAt?: readonly WorkerNumber[];
}

/** The variable that a template is for. */
export interface Target {
  readonly name: string;
  readonly origin: Origin;
}

export interface Scope {
  lookup(reference: Reference): Value | undefined;
  /** Called for a reference with no value and no default. If it returns, `$NAME` stays and any other is empty. */
  onUnset(reference: Reference): void;
}

/** Fills in a template. What it puts in is never looked at again. */
export function expand(parts: readonly Part[], target: Target, scope: Scope): Value {
  // Joined once, since a text that grows by `+=` keeps a record of each piece.
  const pieces: string[] = [];
  let length = 0;
  let secret = false;
  const uses = new Set<string>();
  const workerIdAt: WorkerNumber[] = [];

  function appendText(more: string): void {
    if (more === "") return;
    pieces.push(more);
    length += more.length;
    checkValueSize(length, target.name, target.origin);
  }

  function appendValue(name: string, value: Value): void {
    uses.add(name);
    if (value.secret) secret = true;
    for (const number of value.workerIdAt ?? []) workerIdAt.push({ ...number, at: length + number.at });
    appendText(value.text);
  }

  function append(part: Part): void {
    if (typeof part === "string") return appendText(part);
    const value = scope.lookup(part);
    const isSet = value !== undefined && !(part.emptyIsUnset && value.text === "");
    if (part.operator === "+") {
      if (isSet) part.operand!.forEach(append);
    } else if (isSet) {
      appendValue(part.name, value);
    } else if (part.operator === "-") {
      part.operand!.forEach(append);
    } else {
      scope.onUnset(part);
      if (part.operator === "keep") appendText(`$${part.name}`);
    }
  }

  parts.forEach(append);
  return { text: pieces.join(""), secret, uses: [...uses], workerIdAt };
}
