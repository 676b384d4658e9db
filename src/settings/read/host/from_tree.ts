import { TestEnvError } from "../../../base/error.ts";
import { readJson } from "../../../formats/json.ts";
import type { Tree } from "../../../formats/tree.ts";
import { fromWord, propertyFor, readNumber } from "../../convert/convert.ts";
import { childShape, isUntyped, itemShape, type Shape } from "../../describe/shape.ts";

type OnField = (path: string[], line: number) => void;

function fromTable(fields: Map<string, Tree>, shape: Shape, onField: OnField | undefined): unknown {
  const entries = Array.from(fields, ([written, field]) => {
    const key = propertyFor(written, shape);
    onField?.([key], field.line);
    const onInnerField: OnField | undefined = onField && ((path, line) => onField([key, ...path], line));
    return [key, fromTree(field, childShape(shape, key), onInnerField)];
  });
  return Object.fromEntries(entries);
}

/** A number, a boolean or a date is taken as it is where the field allows that, and else as if it were text. */
function fromScalar(kind: Tree["kind"], text: string, shape: Shape): unknown {
  const word = kind === "float" ? text.replaceAll("_", "") : text;
  if (kind === "date") return isUntyped(shape) ? word : fromWord(word, shape);
  const natural = kind === "boolean" ? word === "true" : readNumber(word) ?? word;
  const fits = shape.types.has(typeof natural);
  return fits || isUntyped(shape) ? natural : fromWord(word, shape);
}

/** Converts TOML or JSON by a field's type. `onField` is told the line of each field, by its path below `shape`. */
export function fromTree(tree: Tree, shape: Shape, onField?: OnField): unknown {
  if (tree.kind === "list") return tree.items.map((item, at) => fromTree(item, itemShape(shape, at)));
  if (tree.kind === "table") return fromTable(tree.fields, shape, onField);
  if (tree.kind === "null") return null;
  if (tree.kind !== "string") return fromScalar(tree.kind, tree.text, shape);
  return shape.types.has("string") || shape.types.has("object") ? tree.text : fromWord(tree.text, shape);
}

/** Reads JSON as config files have it, with comments and with numbers of any length. */
export function fromJson(text: string, shape: Shape): unknown {
  try {
    return fromTree(readJson(text, ""), shape);
  } catch (error) {
    if (!(error instanceof TestEnvError)) throw error;
    throw new TestEnvError(`is not valid JSON: ${error.message.replace(/^.*?JSON: /, "")}`);
  }
}
