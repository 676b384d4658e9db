import type { JsonSchema } from "./json_schema.ts";

/** What a field can be, with its unions, intersections and references flattened. */
export interface Shape {
  /** The types that it takes any value of. With no types and no literals, it takes anything. */
  readonly types: Set<string>;
  readonly literals: unknown[];
  readonly properties: Map<string, Shape>;
  readonly required: Set<string>;
  /** A record's values, and its keys where they are known. */
  readonly values?: Shape;
  readonly keys: string[];
  readonly items?: Shape;
  readonly tuple: Shape[];
  /** The kinds of object in a union of several. `properties` has those of all. */
  readonly variants: Shape[];
  readonly default?: unknown;
  readonly description?: string;
  /** For a field that parses text itself: whether it takes this text. */
  readonly takesText?: (text: string) => boolean;
}

function follow(reference: string, root: JsonSchema): JsonSchema {
  let target: unknown = root;
  for (const key of reference.split("/").slice(1)) {
    target = (target as Record<string, unknown> | undefined)?.[key.replaceAll("~1", "/").replaceAll("~0", "~")];
  }
  return target as JsonSchema ?? {};
}

const schemasIn = (...values: (JsonSchema | boolean | undefined)[]): JsonSchema[] =>
  values.filter((value) => typeof value === "object");

/** `ancestors` are the schemas being read. One that contains itself is cut off there, and takes JSON below. */
function merge(schemas: JsonSchema[], root: JsonSchema, ancestors: Set<JsonSchema>): Shape {
  const all = new Set(schemas);
  for (const schema of all) {
    const parts = [...schema.anyOf ?? [], ...schema.oneOf ?? [], ...schema.allOf ?? []];
    for (const part of schemasIn(schema.$ref === undefined ? undefined : follow(schema.$ref, root), ...parts)) {
      all.add(part);
    }
  }
  const list = [...all], fresh = list.filter((schema) => !ancestors.has(schema));
  const inside = new Set([...ancestors, ...all]);
  const child = (found: JsonSchema[]): Shape | undefined => found.length > 0 ? merge(found, root, inside) : undefined;
  const literalsOf = (schema: JsonSchema): unknown[] | undefined =>
    schema.enum ?? ("const" in schema ? [schema.const] : undefined);

  const objects = fresh.filter((schema) => schema.properties);
  const hasVariants = objects.length > 1 && fresh.some((schema) => schema.anyOf ?? schema.oneOf);
  const names = new Set(objects.flatMap((schema) => Object.keys(schema.properties!)));
  const propertyOf = (name: string): JsonSchema[] =>
    schemasIn(...objects.map(({ properties }) => Object.hasOwn(properties!, name) && properties![name]));
  const values = fresh.flatMap((schema) =>
    schemasIn(schema.additionalProperties, ...Object.values(schema.patternProperties ?? {}))
  );
  return {
    types: new Set(list.flatMap((schema) => literalsOf(schema) ? [] : schema.type ?? [])),
    literals: list.flatMap((schema) => literalsOf(schema) ?? []),
    properties: new Map(Array.from(names, (name) => [name, merge(propertyOf(name), root, inside)])),
    required: new Set(hasVariants ? [] : objects.flatMap((schema) => schema.required ?? [])),
    // An object that merely allows other keys is no record.
    values: child(names.size > 0 ? values.filter((schema) => Object.keys(schema).length > 0) : values),
    keys: child(schemasIn(...fresh.map((schema) => schema.propertyNames)))?.literals.map(String) ?? [],
    items: child(fresh.flatMap((schema) => schemasIn(schema.items))),
    tuple: (fresh.find((schema) => schema.prefixItems)?.prefixItems ?? []).map((item) => merge([item], root, inside)),
    variants: hasVariants ? objects.map((object) => merge([object], root, ancestors)) : [],
    default: list.find((schema) => schema.default !== undefined)?.default,
    takesText: list.find((schema) => schema.takesText)?.takesText,
    description: list.find((schema) => schema.description)?.description,
  };
}

export function shapeOf(schema: JsonSchema): Shape {
  return merge([schema], schema, new Set());
}

/** The one variant whose literal fields, such as `kind`, fit `data`. */
export function variantOf(data: Record<string, unknown>, { variants }: Shape): Shape | undefined {
  const fitting = variants.filter(({ properties }) =>
    [...properties].every(([key, { types, literals }]) =>
      types.size > 0 || literals.length === 0 || data[key] === undefined || literals.includes(data[key])
    )
  );
  return fitting.length === 1 ? fitting[0] : undefined;
}

/** It says nothing of its value, as after a transform. */
export const isUntyped = ({ types, literals }: Shape): boolean => types.size + literals.length === 0;

export const isRecord = ({ values, properties }: Shape): boolean => values !== undefined && properties.size === 0;

export const ANYTHING: Shape = shapeOf({});

export function childShape(shape: Shape, key: string): Shape {
  return shape.properties.get(key) ?? shape.values ?? ANYTHING;
}

export const shapeAt = (shape: Shape, path: readonly string[]): Shape => path.reduce(childShape, shape);
