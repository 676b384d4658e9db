import type { TestEnvError } from "../../base/error.ts";
import { MAX_DEPTH } from "../../base/limits.ts";
import { cannotLoad } from "../refusals.ts";

/** The keywords that we read. `type` may also be "date" or "bigint", which JSON Schema has no way to say. */
export interface JsonSchema {
  $ref?: string;
  type?: string | string[];
  const?: unknown;
  enum?: unknown[];
  anyOf?: JsonSchema[];
  oneOf?: JsonSchema[];
  allOf?: JsonSchema[];
  properties?: Record<string, JsonSchema>;
  required?: string[];
  additionalProperties?: JsonSchema | boolean;
  patternProperties?: Record<string, JsonSchema>;
  propertyNames?: JsonSchema;
  items?: JsonSchema | boolean;
  prefixItems?: JsonSchema[];
  default?: unknown;
  description?: string;
  /** For a field that parses text itself: whether it takes this text. */
  takesText?: (text: string) => boolean;
  /** The schema wants a `Set` in the place of the list. */
  isSet?: boolean;
  /** What the schema gives has a type, and yet comes from a transform. */
  isTransformed?: boolean;
  /** An object need not have this field. */
  isOptional?: boolean;
}

/** What a schema takes, or what it gives. In the second, what went through a transform has no type. */
export type Side = "input" | "output";

/** Describes one of a library's schemas. `read` gives the description of one inside it. */
export type Describe<Node> = (node: Node, read: (inner: Node) => JsonSchema, side: Side) => JsonSchema;

/** Describes a schema from its own definition. One that contains itself gives a description that does. */
export function walk<Node>(root: Node, describe: Describe<Node>, side: Side): JsonSchema {
  const known = new Map<Node, JsonSchema>();
  let depth = 0;
  function read(node: Node): JsonSchema {
    // A lazy schema can make a new one each time that it is asked.
    if (known.has(node) || depth > MAX_DEPTH) return known.get(node) ?? {};
    const described: JsonSchema = {};
    known.set(node, described);
    depth++;
    Object.assign(described, describe(node, read, side));
    depth--;
    return described;
  }
  return read(root);
}

/** `others` is the schema of the keys that it does not declare, or whether it keeps those or refuses them. */
export function objectOf<Node>(
  fields: Record<string, Node>,
  read: (inner: Node) => JsonSchema,
  others: JsonSchema | boolean | undefined,
): JsonSchema {
  const entries = Object.entries(fields).map(([key, field]) => [key, read(field)] as const);
  const required = entries.filter(([, field]) => !field.isOptional).map(([key]) => key);
  return { type: "object", properties: Object.fromEntries(entries), required, additionalProperties: others };
}

export function recordOf(keys: JsonSchema, values: JsonSchema): JsonSchema {
  return { type: "object", propertyNames: keys, additionalProperties: values };
}

/** What a wrapper says, on top of the schema inside it. */
export function around(inner: JsonSchema, own: JsonSchema = {}): JsonSchema {
  return { allOf: [inner], isOptional: inner.isOptional, ...own };
}

export const afterTransform = (inner: JsonSchema): JsonSchema => around(inner, { isTransformed: true });

/** The values of an enum. TypeScript's own also map each number back to its name. */
export function enumValues(entries: Record<string, unknown>): unknown[] {
  return Object.values(entries).filter((value) =>
    typeof entries[value as string] !== "number" || !Object.hasOwn(entries, `${entries[value as string]}`)
  );
}

export function asynchronousSchema(): TestEnvError {
  return cannotLoad(
    "the schema is asynchronous, and settings load synchronously. " +
      "Take its async checks and transforms out, and run them after get().",
  );
}
