import { TestEnvError } from "../base/error.ts";
import { readJson } from "../formats/json.ts";
import type { Tree } from "../formats/tree.ts";
import { fromWord, itemShape, propertyFor, readNumber } from "./convert.ts";
import { childShape, type Shape } from "./schemas/shape.ts";

/** Converts TOML or JSON by a field's type. `onField` is told the line of each field, by its path below `shape`. */
export function fromTree(tree: Tree, shape: Shape, onField?: (path: string[], line: number) => void): unknown {
  if (tree.kind === "list") return tree.items.map((item, at) => fromTree(item, itemShape(shape, at)));
  if (tree.kind === "table") {
    return Object.fromEntries(Array.from(tree.fields, ([written, field]) => {
      const key = propertyFor(written, shape);
      onField?.([key], field.line);
      return [key, fromTree(field, childShape(shape, key), onField && ((path, line) => onField([key, ...path], line)))];
    }));
  }
  if (tree.kind === "null") return null;
  if (tree.kind === "string") {
    return shape.types.has("string") || shape.types.has("object") ? tree.text : fromWord(tree.text, shape);
  }
  const word = tree.kind === "float" ? tree.text.replaceAll("_", "") : tree.text;
  const natural = tree.kind === "boolean" ? word === "true" : tree.kind === "date" ? word : readNumber(word) ?? word;
  const fits = shape.types.has(typeof natural) || (shape.types.has("integer") && typeof natural === "number");
  return (fits && tree.kind !== "date") || (shape.types.size === 0 && shape.literals.length === 0)
    ? natural
    : fromWord(word, shape);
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
