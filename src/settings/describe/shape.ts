import type { JsonSchema } from "./json_schema.ts";

/** What a field can be, with its unions, intersections and references flattened. */
export interface Shape {
  /** The types that it takes any value of. With no types and no literals, it takes anything. */
  readonly types: Set<string>;
  readonly literals: unknown[];
  readonly fields: Map<string, Shape>;
  readonly required: Set<string>;
  /** A record's values, and its keys where they are known. */
  readonly values?: Shape;
  readonly keys: string[];
  /** What an object does with a key that it does not declare. */
  readonly otherKeys: "keeps" | "refuses" | "drops";
  readonly items?: Shape;
  readonly isSet: boolean;
  /** See `JsonSchema`. */
  readonly isTransformed: boolean;
  readonly tuple: Shape[];
  /** The kinds of object in a union of several. `fields` has those of all. */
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

/** An intersection of unions has a variant for each combination, and no real schema has more than this. */
const MOST_VARIANTS = 256;

function schemasIn(...values: (JsonSchema | boolean | undefined)[]): JsonSchema[] {
  return values.filter((value) => typeof value === "object");
}

/** The schemas that a value must fit too. */
function partsOf({ $ref, allOf = [] }: JsonSchema, root: JsonSchema): JsonSchema[] {
  return schemasIn($ref === undefined ? undefined : follow($ref, root), ...allOf);
}

/** The schemas of which it must fit one. */
function choicesOf({ anyOf = [], oneOf = [] }: JsonSchema): JsonSchema[] {
  return schemasIn(...anyOf, ...oneOf);
}

function literalsOf(schema: JsonSchema): unknown[] | undefined {
  return schema.enum ?? ("const" in schema ? [schema.const] : undefined);
}

/** Each way to fit all of `schemas`, as the objects that a value then has to be. */
function waysToFit(schemas: JsonSchema[], root: JsonSchema, ancestors: Set<JsonSchema>): JsonSchema[][] {
  let ways: JsonSchema[][] = [[]];
  function combineWith(oneOf: JsonSchema[][]): void {
    ways = ways.flatMap((way) => oneOf.map((more) => [...way, ...more])).slice(0, MOST_VARIANTS);
  }
  for (const schema of schemas.filter((each) => !ancestors.has(each))) {
    const inside = new Set([...ancestors, schema]);
    if (schema.properties) combineWith([[schema]]);
    combineWith(waysToFit(partsOf(schema, root), root, inside));
    const choices = choicesOf(schema);
    if (choices.length > 0) combineWith(choices.flatMap((choice) => waysToFit([choice], root, inside)));
  }
  return ways;
}

function otherKeysOf(objects: JsonSchema[]): Shape["otherKeys"] {
  const refuses = ({ additionalProperties }: JsonSchema): boolean => additionalProperties === false;
  if (objects.length > 0 && objects.every(refuses)) return "refuses";
  return !objects.some(refuses) && objects.some((object) => object.additionalProperties) ? "keeps" : "drops";
}

/** `ancestors` are the schemas being read. One that contains itself is cut off there, and takes JSON below. */
function merge(schemas: JsonSchema[], root: JsonSchema, ancestors: Set<JsonSchema>): Shape {
  const all = new Set(schemas);
  for (const schema of all) {
    for (const inner of [...choicesOf(schema), ...partsOf(schema, root)]) all.add(inner);
  }
  const ways = waysToFit(schemas, root, ancestors).filter((objects) => objects.length > 0);
  const shape = flatten([...all], root, ancestors);
  if (ways.length < 2) return shape;

  const variants = ways.map((objects) => flatten(objects, root, ancestors));
  const isAlwaysRequired = (key: string): boolean => variants.every(({ required }) => required.has(key));
  return { ...shape, variants, required: new Set([...shape.required].filter(isAlwaysRequired)) };
}

/** One shape for all that the schemas in `list` say themselves. */
function flatten(list: JsonSchema[], root: JsonSchema, ancestors: Set<JsonSchema>): Shape {
  const fresh = list.filter((schema) => !ancestors.has(schema));
  const inside = new Set([...ancestors, ...list]);
  const child = (found: JsonSchema[]): Shape | undefined => found.length > 0 ? merge(found, root, inside) : undefined;

  const objects = fresh.filter((schema) => schema.properties);
  const names = new Set(objects.flatMap((schema) => Object.keys(schema.properties!)));
  const propertyOf = (name: string): JsonSchema[] =>
    schemasIn(...objects.map(({ properties }) => Object.hasOwn(properties!, name) && properties![name]));
  const values = fresh.flatMap((schema) =>
    schemasIn(schema.additionalProperties, ...Object.values(schema.patternProperties ?? {}))
  );
  const types = list.flatMap((schema) => literalsOf(schema) ? [] : schema.type ?? []);
  return {
    types: new Set(types.map((type) => type === "integer" ? "number" : type)),
    literals: list.flatMap((schema) => literalsOf(schema) ?? []),
    fields: new Map(Array.from(names, (name) => [name, merge(propertyOf(name), root, inside)])),
    required: new Set(objects.flatMap((schema) => schema.required ?? [])),
    // An object that merely allows other keys is no record.
    values: child(names.size > 0 ? values.filter((schema) => Object.keys(schema).length > 0) : values),
    keys: child(schemasIn(...fresh.map((schema) => schema.propertyNames)))?.literals.map(String) ?? [],
    otherKeys: otherKeysOf(objects),
    items: child(fresh.flatMap((schema) => schemasIn(schema.items))),
    isSet: list.some((schema) => schema.isSet),
    isTransformed: list.some((schema) => schema.isTransformed),
    tuple: (fresh.find((schema) => schema.prefixItems)?.prefixItems ?? []).map((item) => merge([item], root, inside)),
    variants: [],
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
  const fitting = variants.filter(({ fields }) =>
    [...fields].every(([key, { types, literals }]) =>
      types.size > 0 || literals.length === 0 || data[key] === undefined || literals.includes(data[key])
    )
  );
  return fitting.length === 1 ? fitting[0] : undefined;
}

/** It says nothing of its value, as after a transform. */
export const isUntyped = ({ types, literals }: Shape): boolean => types.size + literals.length === 0;

export const isRecord = ({ values, fields }: Shape): boolean => values !== undefined && fields.size === 0;

export const ANYTHING: Shape = shapeOf({});

export const itemShape = (shape: Shape, index: number): Shape => shape.tuple[index] ?? shape.items ?? ANYTHING;

/** Whether `key` stands for an item of a list. */
export function isIndex({ types, values }: Shape, key: string): boolean {
  return types.has("array") && !values && /^(0|[1-9]\d*)$/.test(key);
}

/** What is at a key of an object or a record, or at an index of a list. */
export function declaredShape(shape: Shape, key: string): Shape | undefined {
  return shape.fields.get(key) ?? (isIndex(shape, key) ? itemShape(shape, Number(key)) : shape.values);
}

export const childShape = (shape: Shape, key: string): Shape => declaredShape(shape, key) ?? ANYTHING;

export const shapeAt = (shape: Shape, path: readonly string[]): Shape => path.reduce(childShape, shape);
