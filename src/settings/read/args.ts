import { didYouMean } from "../../base/nearest.ts";
import { quote } from "../../base/text.ts";
import { assignText } from "../convert/assign_text.ts";
import { type Conversion, propertyFor, readBoolean } from "../convert/convert.ts";
import { type Field, plainWord, variableWord } from "../describe/fields.ts";
import { declaredShape } from "../describe/shape.ts";
import { type Found, nothingFound } from "./found.ts";

export interface Args extends Found {
  /** What `--config` names. */
  configFile?: string;
}

export function flagOf(path: readonly string[], wordOf = variableWord): string {
  const words = path.map((key) => wordOf(key).toLowerCase().replaceAll("_", "-"));
  return `--${words.join(".")}`;
}

export const negationOf = (flag: string): string => `--no-${flag.slice("--".length)}`;

export const isBoolean = ({ shape }: Field): boolean => shape.types.has("boolean") || shape.literals.includes(true);

const isFlag = (word: string): boolean => /^-[^\d.]/.test(word);

function fieldFor(flag: string, fields: Field[]): Field | undefined {
  if (!flag.startsWith("--")) return undefined;
  const keys = flag.slice("--".length).split(".");
  const declared = fields.findLast(({ path }) => flagOf(path) === flagOf(keys)) ??
    fields.findLast(({ path }) => flagOf(path, plainWord) === flagOf(keys, plainWord));
  if (declared || keys.length < 2) return declared;

  // Below a record or a list, the keys are the user's own.
  const parent = fieldFor(flag.slice(0, flag.lastIndexOf(".")), fields);
  const key = parent && propertyFor(keys.at(-1)!, parent.shape);
  if (!parent || !key) return undefined;
  const shape = declaredShape(parent.shape, key);
  return shape && { ...parent, path: [...parent.path, key], shape };
}

function unknownFlag(flag: string, fields: Field[]): string {
  const flags = fields.map(({ path }) => flagOf(path));
  const negations = fields.filter(isBoolean).map(({ path }) => negationOf(flagOf(path)));
  const suggestion = didYouMean(flag, [...flags, ...negations, "--config"]);
  // In -pVALUE, all but the first letter may be a secret.
  const shown = flag.startsWith("--") || suggestion ? flag : flag.slice(0, 2);
  return `Unknown flag ${quote(shown)}.${suggestion}`;
}

/** A switch takes the next word only when that is a value for it. A single letter is more likely the application's. */
function takesAsValue({ shape }: Field, word: string | undefined): boolean {
  if (word === undefined) return false;
  const takesMore = [...shape.types].some((type) => type !== "boolean" && type !== "null");
  return takesMore || shape.literals.includes(word) || (readBoolean(word) !== undefined && !/^[a-z]$/i.test(word));
}

/**
 * Reads `--port 1`, `--db.max-connections=5`, `--debug`, `--no-debug` and `--config PATH`. Other words are the
 * application's.
 */
export function readArgs(words: readonly string[], fields: Field[], how: Conversion): Args {
  const args: Args = nothingFound();

  function assign(field: Field, text: string, flag: string): void {
    if (text === "" && !how.keepEmpty) return;
    const earlier = args.assignments.findLast(({ path }) => path === field.path);
    const count = args.assignments.length;
    assignText(field, text, flag, how, args, { needsGuards: true });
    const added = args.assignments[count];
    // A list's flag can be repeated.
    if (Array.isArray(earlier?.value) && Array.isArray(added?.value)) added.value.unshift(...earlier.value);
  }

  /** It tells whether the next word is used up too. */
  function readFlag(word: string, next: string | undefined): boolean {
    const [flag] = word.split("=", 1);
    const inline = flag === word ? undefined : word.slice(flag.length + 1);
    const field = fieldFor(flag, fields);
    if (!field && flag !== "--config") {
      const negated = inline === undefined ? fieldFor(flag.replace(/^--no-/, "--"), fields) : undefined;
      if (negated && isBoolean(negated)) assign(negated, "false", flag);
      else args.problems.push({ message: unknownFlag(flag, fields) });
      return false;
    }
    if (field && inline === undefined && isBoolean(field) && !takesAsValue(field, next)) {
      assign(field, "true", flag);
      return false;
    }

    const value = inline ?? next;
    if (value === undefined) {
      args.problems.push({ message: `${quote(flag)} needs a value. Put "=" before one that starts with a dash.` });
    } else if (field) assign(field, value, flag);
    else args.configFile = value;
    // A missing value may be the next word after all, which then must not be shown as an unknown flag.
    return inline === undefined;
  }

  for (let at = 0; at < words.length && words[at] !== "--"; at++) {
    if (!isFlag(words[at])) continue;
    const next = words.at(at + 1);
    const usedNext = readFlag(words[at], next === undefined || isFlag(next) ? undefined : next);
    if (usedNext) at++;
  }
  return args;
}
