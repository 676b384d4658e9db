import {
  afterTransform,
  around,
  asynchronousSchema,
  type Describe,
  type JsonSchema,
  objectOf,
  recordOf,
} from "./json_schema.ts";

/** A schema, or an action of a pipe. */
export interface ValibotNode {
  readonly kind: string;
  readonly type: string;
  readonly async?: boolean;
  readonly pipe?: ValibotNode[];
  readonly wrapped: ValibotNode;
  readonly entries: Record<string, ValibotNode>;
  readonly item: ValibotNode;
  readonly items: ValibotNode[];
  readonly rest?: ValibotNode;
  readonly key: ValibotNode;
  readonly value: ValibotNode;
  readonly options: unknown[];
  readonly literal?: unknown;
  readonly default?: unknown;
  readonly fallback?: unknown;
  readonly description?: string;
  getter(input: undefined): ValibotNode;
}

/** These give a value of the type that they took. */
const KEEPS_TYPE =
  /^(trim|to_(lower|upper)_case|to_(min|max)_value|normalize|brand|flavor|readonly|(filter|sort)_items)/;

const KEEPS_OTHER_KEYS: Record<string, boolean | undefined> = { loose_object: true, strict_object: false };

const called = (value: unknown): unknown => typeof value === "function" ? value() : value;

function describeKind(node: ValibotNode, read: (inner: ValibotNode) => JsonSchema): JsonSchema {
  const { type } = node;
  if (["string", "number", "boolean", "bigint", "date", "null"].includes(type)) return { type };
  if (type === "literal") return { enum: [node.literal] };
  if (type === "picklist" || type === "enum") return { enum: node.options };
  if (type === "array") return { type, items: read(node.item) };
  if (type.includes("tuple")) {
    return { type: "array", prefixItems: node.items.map(read), items: node.rest && read(node.rest) };
  }
  if (type === "set") return { type: "array", items: read(node.value), isSet: true };
  if (type.includes("object")) {
    return objectOf(node.entries, read, node.rest ? read(node.rest) : KEEPS_OTHER_KEYS[type]);
  }
  if (type === "record") return recordOf(read(node.key), read(node.value));
  if (type === "union" || type === "variant") return { anyOf: (node.options as ValibotNode[]).map(read) };
  if (type === "intersect") return { allOf: (node.options as ValibotNode[]).map(read) };
  if (type === "lazy") return around(read(node.getter(undefined)));
  if (!node.wrapped) return {};
  const isOptional = ["optional", "exact_optional", "nullish"].includes(type);
  const takesNull = type === "nullable" || type === "nullish";
  return around(read(node.wrapped), {
    isOptional,
    ...takesNull && { type: "null" },
    ...isOptional && { default: called(node.default) },
  });
}

export const describeValibot: Describe<ValibotNode> = (node, read, side) => {
  const steps = node.pipe ?? [];
  // Valibot runs an async step inside a sync object without waiting, and gives a wrong value.
  if (node.async) throw asynchronousSchema();
  const description = steps.findLast(({ type }) => type === "description")?.description;
  const last = steps.findLastIndex(({ kind, type }) => kind === "transformation" && !KEEPS_TYPE.test(type));
  if (side === "output" && last >= 0) {
    return steps[last + 1]?.kind === "schema" ? afterTransform(read(steps[last + 1])) : {};
  }
  // This is how Valibot writes a preprocess of an object.
  const object = steps.find(({ kind, type }) => kind === "schema" && type.includes("object"));
  if (object && ["any", "unknown"].includes(node.type)) return around(read(object), { takesText: () => false });
  const own = steps.length > 0 ? around(read(steps[0])) : describeKind(node, read);
  return { ...own, ...description && { description }, ..."fallback" in node && { isOptional: true } };
};
