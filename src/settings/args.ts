import { didYouMean } from "../base/nearest.ts";
import { quote } from "../base/text.ts";
import { type Conversion, propertyFor, readBoolean } from "./convert.ts";
import { type Field, splitWords, variableWord } from "./fields.ts";
import type { Found } from "./merge.ts";
import { assignText } from "./variables.ts";

export interface Args extends Found {
  /** What `--config` names. */
  configFile?: string;
}

export const flagOf = (path: readonly string[], wordOf = variableWord): string =>
  `--${path.map((key) => wordOf(key).toLowerCase().replaceAll("_", "-")).join(".")}`;

const isFlag = (word: string): boolean => /^-[^\d.]/.test(word);

export const isBoolean = ({ shape }: Field): boolean => shape.types.has("boolean") || shape.literals.includes(true);

/**
 * Reads `--port 1`, `--db.max-connections=5`, `--debug`, `--no-debug` and `--config PATH`. Other words are the
 * application's.
 */
export function readArgs(words: readonly string[], fields: Field[], how: Conversion): Args {
  const args: Args = { assignments: [], problems: [] };
  const byFlag = new Map(fields.map((field) => [flagOf(field.path), field]));
  const negations = fields.filter(isBoolean).map(({ path }) => `--no-${flagOf(path).slice(2)}`);

  const byFormerFlag = new Map(fields.map((field) => [flagOf(field.path, splitWords), field]));

  function fieldFor(flag: string): Field | undefined {
    const keys = flag.slice(2).split(".");
    const declared = byFlag.get(flagOf(keys)) ?? byFormerFlag.get(flagOf(keys, splitWords));
    if (declared || keys.length < 2) return declared;
    // Below a record, the keys are the user's own.
    const parent = fieldFor(flag.slice(0, flag.lastIndexOf(".")));
    const key = parent && propertyFor(keys[keys.length - 1], parent.shape);
    const shape = key ? parent.shape.properties.get(key) ?? parent.shape.values : undefined;
    return shape && { ...parent!, path: [...parent!.path, key!], shape };
  }

  function assign(field: Field, text: string, flag: string): void {
    if (text === "" && !how.keepEmpty) return;
    const earlier = args.assignments.findLast(({ path }) => path === field.path);
    const count = args.assignments.length;
    assignText(field, text, flag, how, args);
    const added = args.assignments[count];
    // A list's flag can be repeated.
    if (Array.isArray(earlier?.value) && Array.isArray(added?.value)) added.value.unshift(...earlier.value);
  }

  for (let at = 0; at < words.length && words[at] !== "--"; at++) {
    if (!isFlag(words[at])) continue;
    const [flag] = words[at].split("=", 1);
    const inline = flag === words[at] ? undefined : words[at].slice(flag.length + 1);
    const next = at + 1 < words.length && !isFlag(words[at + 1]) ? words[at + 1] : undefined;
    const field = flag.startsWith("--") ? fieldFor(flag) : undefined;
    const negated = !field && inline === undefined && flag.startsWith("--no-")
      ? fieldFor(`--${flag.slice(5)}`)
      : undefined;

    if (negated && isBoolean(negated)) assign(negated, "false", flag);
    else if (!field && flag !== "--config") {
      // In -pVALUE, all but the first letter may be a secret.
      const suggestion = didYouMean(flag, [...byFlag.keys(), ...negations, "--config"]);
      const shown = flag.startsWith("--") || suggestion ? flag : flag.slice(0, 2);
      args.problems.push({ message: `Unknown flag ${quote(shown)}.${suggestion}` });
    } else if (field && inline === undefined && isBoolean(field) && !takesAsValue(field, next)) {
      assign(field, "true", flag);
    } else if ((inline ?? next) === undefined) {
      args.problems.push({ message: `${quote(flag)} needs a value. Put "=" before one that starts with a dash.` });
      // The next word may be that value, and so must not be shown as an unknown flag.
      at++;
    } else if (field) assign(field, inline ?? words[++at], flag);
    else args.configFile = inline ?? words[++at];
  }
  return args;
}

/** A switch takes the next word only when that is a value for it. */
function takesAsValue({ shape }: Field, word: string | undefined): boolean {
  if (word === undefined) return false;
  const takesMore = [...shape.types].some((type) => type !== "boolean" && type !== "null");
  return takesMore || shape.literals.includes(word) || readBoolean(word) !== undefined;
}
