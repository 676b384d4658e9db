import { type Origin, TestEnvError, type Warn } from "../base/error.ts";
import { MAX_VARIABLES } from "../base/limits.ts";
import { didYouMean } from "../base/nearest.ts";
import { listNames, printable, quote } from "../base/text.ts";
import { type Part, type Reference, spell } from "../formats/template.ts";
import type { Target } from "./expand.ts";

/** A reference to a name that is not set. */
interface Use extends Target {
  readonly reference: Reference;
  /** The value has nothing else. */
  readonly isWhole: boolean;
  readonly mayBeInPassword: boolean;
}

interface Encrypted extends Target {
  /** The environment had a value, which the config has removed. */
  readonly isDropped?: boolean;
}

const UPPER_CASE = /^[A-Z][A-Z\d_]*$/;

/** In a password, what looks like a reference may be a piece of the password. */
function isHidden({ reference, mayBeInPassword }: Use): boolean {
  return mayBeInPassword && !UPPER_CASE.test(reference.name);
}

function subjectOf(use: Use): string {
  return isHidden(use) ? "a name in it" : quote(use.reference.name);
}

/** `pa$sword` is no mistake. */
function looksLikeMistake({ reference, isWhole }: Use): boolean {
  return reference.operator === "warn" || (isWhole && UPPER_CASE.test(reference.name));
}

/** What to say of a name that no later line sets. */
function complaintOf(use: Use): string | undefined {
  if (!looksLikeMistake(use)) return undefined;
  if (use.reference.operator === "warn") {
    return `In ${quote(use.name)}, ${subjectOf(use)} is not set, so it is empty. ` +
      "Set it, give a default as in ${NAME:-}, or use single quotes for a literal.";
  }
  return `The value of ${quote(use.name)} is a $ and a name that is not set, so it was kept as text. ` +
    "Set that name, or use single quotes for a literal.";
}

function describeSetLater({ name, reference }: Use, setAt: Origin): string {
  const result = reference.operator === "warn" ? "is empty" : "was kept as text";
  return `In ${quote(name)}, ${quote(reference.name)} is set only later, on line ${setAt.line}, so it ${result}. ` +
    "Move that line up.";
}

function warnOfEncrypted(encrypted: Encrypted[], warn: Warn): void {
  const more = encrypted.some(({ isDropped }) => isDropped) ? ", and list the names in inherit" : "";
  warn(
    `Left unset, since dotenvx has encrypted the value: ${listNames(encrypted.map(({ name }) => name))}. ` +
      `Start the tests with \`dotenvx run -- …\`${more}.`,
    encrypted[0].origin,
  );
}

/** Why a reference that needs a value cannot be expanded. */
function problemOf(use: Use, known: () => string[]): string {
  const { name, operator, emptyIsUnset, operand } = use.reference;
  if (operator === "?") {
    const advice = printable(spell(operand!)) || "set it";
    return `is not set${emptyIsUnset ? ", or is empty" : ""}: ${advice}`;
  }
  const hint = isHidden(use) ? "" : didYouMean(name, known().filter((each) => each !== name));
  return `is not set.${hint} Set it in an earlier entry or in an env file, give a default as in {NAME:-default}, ` +
    "or write {{ and }} for literal braces.";
}

/** The names that an env file leaves without a value. Each gets one warning, however often it is used. */
export class UnsetNames {
  private readonly first = new Map<string, { use: Use; setAt?: Origin }>();
  private readonly told = new Set<string>();
  private readonly encrypted = new Map<string, Encrypted>();

  /**
   * Makes the function to call for each reference in the value `parts` that is not set. It throws if the reference
   * cannot do without a value. `known` are names to suggest.
   */
  listenerFor(
    { name, origin }: Target,
    parts: readonly Part[],
    isSecret: (name: string) => boolean,
    known: () => string[],
  ): (reference: Reference) => void {
    let mayBeInPassword: boolean | undefined;
    return (reference) => {
      mayBeInPassword ??= isSecret(name) || parts.some((part) => typeof part === "string" && part.includes("@"));
      const isWhole = parts.length === 1 && parts[0] === reference;
      this.noteUse({ name, origin, reference, isWhole, mayBeInPassword }, known);
    };
  }

  private noteUse(use: Use, known: () => string[]): void {
    const { name, operator } = use.reference;
    if (operator !== "warn" && operator !== "keep") {
      throw new TestEnvError(
        `Cannot expand ${quote(use.name)}: ${subjectOf(use)} ${problemOf(use, known)}`,
        use.origin,
      );
    }
    const earlier = this.first.get(name);
    // A file of noise can have millions of names. Past the first limit, there is room only for those with a warning.
    const { size } = this.first;
    if (!earlier && size >= MAX_VARIABLES && (size >= 2 * MAX_VARIABLES || !looksLikeMistake(use))) return;
    // A use that deserves a warning takes the place of one that does not.
    const takesPlace = earlier && !earlier.setAt && !looksLikeMistake(earlier.use) && looksLikeMistake(use);
    if (!earlier || takesPlace) this.first.set(name, { use });
  }

  noteSet(name: string, file: string, line?: number): void {
    if (this.first.size === 0) return;
    const earlier = this.first.get(name);
    if (earlier && earlier.use.name !== name) earlier.setAt ??= { file, line };
  }

  noteEncrypted(target: Encrypted): void {
    if (!this.encrypted.has(target.name)) this.encrypted.set(target.name, target);
    this.told.add(target.name);
  }

  /** For the end of each file, when it is known what its later lines set. */
  warn(warn: Warn): void {
    if (this.encrypted.size > 0) warnOfEncrypted([...this.encrypted.values()], warn);
    this.encrypted.clear();
    for (const [name, { use, setAt }] of this.first) {
      const message = setAt ? describeSetLater(use, setAt) : complaintOf(use);
      if (!message || this.told.has(name)) continue;
      this.told.add(name);
      warn(message, use.origin);
    }
    this.first.clear();
  }
}
