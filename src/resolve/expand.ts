import { type Origin, TestEnvError, type Warn } from "../base/error.ts";
import { checkValueSize } from "../base/limits.ts";
import { didYouMean } from "../base/nearest.ts";
import { printable, quote } from "../base/text.ts";
import { type Part, type Reference, spell } from "../formats/template.ts";

export interface Value {
  readonly text: string;
  /** It is a secret, or was built from one. */
  readonly secret?: boolean;
  /** The variables that it was built from. A later file can still mark one of them as a secret. */
  readonly uses?: ReadonlySet<string>;
}

/** The variable that a template is for. */
export interface Target {
  readonly name: string;
  readonly origin: Origin;
}

export interface Scope {
  lookup(reference: Reference): Value | undefined;
  /** Called for a reference that needs a value and has none. If it returns, the reference is empty. */
  onUnset(reference: Reference): void;
}

/** Fills in a template. What it puts in is never looked at again. */
export function expand(parts: readonly Part[], target: Target, scope: Scope): Value {
  let text = "", secret = false;
  const uses = new Set<string>();

  function append(part: Part): void {
    if (typeof part === "string") return checkValueSize((text += part).length, target.name, target.origin);
    const value = scope.lookup(part);
    const isSet = value !== undefined && !(part.emptyIsUnset && value.text === "");
    if (part.operator === "+") {
      if (isSet) part.operand!.forEach(append);
    } else if (isSet) {
      uses.add(part.name);
      secret ||= value.secret === true;
      append(value.text);
    } else if (part.operator === "-") part.operand!.forEach(append);
    else if (part.operator === "keep") append(`$${part.name}`);
    else scope.onUnset(part);
  }

  parts.forEach(append);
  return { text, secret, uses };
}

/** Warns or throws, as the reference's operator asks. `known` are names to suggest. */
export function reportUnset(
  reference: Reference,
  parts: readonly Part[],
  target: Target & { readonly secret: boolean },
  known: () => string[],
  warn: Warn,
): void {
  // In a password, what looks like a reference may be a piece of the password.
  const mayBePassword = target.secret || parts.some((part) => typeof part === "string" && part.includes("@"));
  const hidden = mayBePassword && !/^[A-Z][A-Z\d_]*$/.test(reference.name);
  const subject = hidden ? "a name in it" : quote(reference.name);
  if (reference.operator === "warn") {
    return warn(
      `In ${quote(target.name)}, ${subject} is not set, so it is empty. ` +
        "Set it, give a default as in ${NAME:-}, or use single quotes for a literal.",
      target.origin,
    );
  }
  const problem = reference.operator === "?"
    ? `is not set${reference.emptyIsUnset ? ", or is empty" : ""}: ${printable(spell(reference.operand!)) || "set it"}`
    : `is not set.${hidden ? "" : didYouMean(reference.name, known())} ` +
      "Set it, give a default as in {NAME:-default}, or write {{ and }} for literal braces.";
  throw new TestEnvError(`Cannot expand ${quote(target.name)}: ${subject} ${problem}`, target.origin);
}
