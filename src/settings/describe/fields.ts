import { TestEnvError } from "../../base/error.ts";
import { didYouMean } from "../../base/nearest.ts";
import { quote } from "../../base/text.ts";
import { cannotDefine } from "../refusals.ts";
import type { SettingsOptions } from "../types.ts";
import type { Shape } from "./shape.ts";

/** A field, or a group of them. */
export interface Field {
  readonly path: readonly string[];
  readonly shape: Shape;
  /** Its own variable, then its aliases. */
  readonly variables: readonly string[];
  /** The other ways to spell its own variable, which rank below that. */
  readonly spellings?: readonly string[];
  /** The variables of the fields that differ from this one only in case. */
  readonly rivals?: readonly string[];
  readonly isGroup: boolean;
  /** It must have a value, as must every group that it is in. */
  readonly isRequired: boolean;
}

/** How fields and variables are named. */
export interface Naming {
  readonly prefix: string;
  readonly delimiter: string;
  readonly caseSensitive: boolean;
  /** The spelling by which variables are told apart. */
  key(name: string): string;
}

export function namingOf({ prefix = "", nestedDelimiter = "__", caseSensitive = false }: SettingsOptions): Naming {
  if (nestedDelimiter === "") {
    throw cannotDefine('"nestedDelimiter" is empty. Use "__".');
  }
  return {
    prefix,
    delimiter: nestedDelimiter,
    caseSensitive,
    key: (name) => caseSensitive ? name : name.toUpperCase(),
  };
}

export function startsWith(name: string, stem: string, { key }: Naming): boolean {
  return key(name).startsWith(key(stem));
}

/** `maxConnections` as `MAX_CONNECTIONS`, and `apiURLBase` as `API_URL_BASE`. */
function splitWords(key: string): string {
  const separated = key.replace(/([a-z\d])([A-Z])/g, "$1_$2").replace(/([A-Z])([A-Z][a-z]{2})/g, "$1_$2");
  return separated.replace(/[-. ]/g, "_").toUpperCase();
}

/** A key's part of its variable's name. A key in capitals is that as it stands. */
export const variableWord = (key: string): string => key === key.toUpperCase() ? key : splitWords(key);

/** The same in a form that every shell can set, with `_` for each `-`, `.` and space. */
export const plainWord = (key: string): string => variableWord(key).replace(/[-. ]/g, "_");

export const isCamelCase = (key: string): boolean => /[a-z]\d*[A-Z]/.test(key);

/** Every name that a field is read from, best first. */
export function namesOf({ variables: [own, ...aliases], spellings = [] }: Field): string[] {
  return [own, ...spellings, ...aliases];
}

export const dotted = (path: readonly string[]): string => path.join(".");

/** Whether `path` is `outer`, or is inside it. */
export const isWithin = (path: readonly string[], outer: readonly string[]): boolean =>
  outer.every((key, at) => key === path[at]);

/** The group that some fields are in. */
interface Parent {
  readonly path: readonly string[];
  /** What their variables start with. */
  readonly stem: string;
  readonly otherStems?: readonly string[];
  /** The stems of the groups that differ from this one only in case. */
  readonly rivalStems?: readonly string[];
  readonly isRequired: boolean;
}

/** Every field and group below `shape`, each group before what is in it. */
export function fieldsBelow(shape: Shape, parent: Parent, naming: Naming): Field[] {
  const keys = [...shape.fields.keys()];
  const stemOf = (name: string): string => name + naming.delimiter;
  return [...shape.fields].flatMap(([key, child]) => {
    const twins = keys.filter((other) => other !== key && other.toUpperCase() === key.toUpperCase());
    const word = twins.length > 0 ? key : variableWord(key);
    const variable = parent.stem + word;
    const words = twins.length > 0 ? [word] : [word, isCamelCase(key) ? key : plainWord(key)];
    const names = [parent.stem, ...parent.otherStems ?? []].flatMap((stem) => words.map((each) => stem + each));
    const spellings = [...new Set(names)].slice(1);
    const rivals = [...twins.map((twin) => parent.stem + twin), ...parent.rivalStems?.map((stem) => stem + word) ?? []];
    const path = [...parent.path, key];
    const isRequired = parent.isRequired && shape.required.has(key) && child.default === undefined;
    const field: Field = {
      path,
      shape: child,
      variables: [variable],
      spellings,
      rivals,
      isGroup: child.fields.size > 0,
      isRequired,
    };
    const stems = { stem: stemOf(variable), otherStems: spellings.map(stemOf), rivalStems: rivals.map(stemOf) };
    return [field, ...fieldsBelow(child, { path, isRequired, ...stems }, naming)];
  });
}

/** What the variables inside a record, a list or a group start with, best last. */
export function stemsOf({ variables: [own], spellings = [] }: Field, { delimiter }: Naming): string[] {
  return [...spellings, own].map((name) => name + delimiter);
}

/** Whether a field is a record or a list, whose keys only the variables tell. */
export function hasOpenKeys({ shape }: Field): boolean {
  return shape.values !== undefined || shape.types.has("array");
}

/** The fields that are no groups. */
export const leafFields = ({ fields }: Layout): Field[] => fields.filter(({ isGroup }) => !isGroup);

/** Whether the schema has a use for variables that it does not declare. */
export function takesEveryVariable(root: Shape): boolean {
  return root.otherKeys === "keeps" || root.takesText !== undefined;
}

export function listFields(shape: Shape, naming: Naming, aliases: SettingsOptions["aliases"] = {}): Field[] {
  if (!shape.types.has("object") || (shape.fields.size === 0 && shape.values)) {
    throw cannotDefine("the schema must be an object with named fields. Put it in one.");
  }
  const fields = fieldsBelow(shape, { path: [], stem: naming.prefix, isRequired: true }, naming);
  const paths = fields.map(({ path }) => dotted(path));
  for (const path of Object.keys(aliases)) {
    if (paths.includes(path)) continue;
    throw new TestEnvError(
      `Cannot define an alias for ${quote(path)}: there is no such field.${didYouMean(path, paths)}`,
    );
  }
  return fields.map((field, at) =>
    Object.hasOwn(aliases, paths[at]) ? { ...field, variables: field.variables.concat(aliases[paths[at]]) } : field
  );
}

/** What follows from a schema and one set of options. */
export interface Layout {
  /** What the schema takes, and what it gives. */
  readonly shape: Shape;
  readonly output: Shape;
  readonly fields: Field[];
  readonly naming: Naming;
  readonly options: SettingsOptions;
  holdsCredentials(text: string): boolean;
}
