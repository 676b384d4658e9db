// Zod 3, Zod 4 and zod/mini, read from their definitions. Only late versions of Zod 4 can give JSON Schema, and that
// does not tell where a field parses text itself.
import {
  afterTransform,
  around,
  type Describe,
  enumValues,
  type JsonSchema,
  objectOf,
  recordOf,
  type Side,
} from "./json_schema.ts";

/** The two versions name most things alike. Where they differ, Zod 3's name comes second. */
interface Definition {
  readonly type: string | ZodNode;
  readonly typeName?: string;
  readonly innerType: ZodNode;
  readonly element?: ZodNode;
  readonly shape: Record<string, ZodNode> | (() => Record<string, ZodNode>);
  readonly checks?: ZodNode[];
  readonly check?: string;
  readonly catchall?: ZodNode;
  readonly unknownKeys?: string;
  readonly keyType: ZodNode;
  readonly valueType: ZodNode;
  readonly items: ZodNode[];
  readonly rest?: ZodNode | null;
  readonly options: ZodNode[];
  readonly left: ZodNode;
  readonly right: ZodNode;
  readonly in: ZodNode;
  readonly out: ZodNode;
  readonly entries?: Record<string, unknown>;
  readonly values?: unknown[] | Record<string, unknown>;
  readonly value?: unknown;
  readonly defaultValue: unknown;
  readonly schema: ZodNode;
  readonly effect: { readonly type: string };
  getter(): ZodNode;
  catchValue(context: object): unknown;
}

export interface ZodNode {
  readonly _zod?: { readonly def: Definition; readonly version?: { major: number; minor: number; patch: number } };
  readonly _def?: Definition;
  readonly description?: string;
  safeParse(value: unknown): { readonly success: boolean };
}

const definitionOf = (node: ZodNode): Definition => node._zod?.def ?? node._def!;
const kindOfNode = (node: ZodNode): string =>
  (node._zod?.def.type as string) ?? node._def!.typeName!.slice(3).toLowerCase();

function attempt<T>(run: () => T): T | undefined {
  try {
    return run();
  } catch {
    return undefined;
  }
}

function otherKeysOf(
  { catchall, unknownKeys }: Definition,
  read: (inner: ZodNode) => JsonSchema,
): JsonSchema | boolean | undefined {
  const kind = catchall && kindOfNode(catchall);
  if (kind === "unknown" || kind === "any" || unknownKeys === "passthrough") return true;
  if (catchall && kind !== "never") return read(catchall);
  // Every object of Zod 3 has the catchall "never".
  return kind === "never" && unknownKeys !== "strip" ? false : undefined;
}

function describeKind(node: ZodNode, read: (inner: ZodNode) => JsonSchema, side: Side): JsonSchema {
  const def = definitionOf(node);
  const kind = kindOfNode(node);
  const takesText = (text: string): boolean => attempt(() => node.safeParse(text).success) === true;
  /** What comes after a `preprocess` has a say in whether the text is taken. */
  const before = (first: JsonSchema): JsonSchema => around(first, first.takesText && { takesText });
  const wrapping = (own?: JsonSchema): JsonSchema => around(read(def.innerType), own);
  switch (kind) {
    case "string":
    case "number":
    case "boolean":
    case "bigint":
    case "date":
    case "null":
      return { type: kind };
    case "template_literal":
      return { type: "string" };
    case "undefined":
    case "void":
      return { enum: [], isOptional: true };
    case "any":
    case "unknown":
      return { isOptional: true };
    case "literal":
      return { enum: (def.values as unknown[] ?? [def.value]).filter((value) => value !== undefined) };
    case "enum":
    case "nativeenum":
      return { enum: Array.isArray(def.values) ? def.values : enumValues(def.entries ?? def.values!) };
    case "array":
      return { type: "array", items: read(def.element ?? def.type as ZodNode) };
    case "tuple":
      return { type: "array", prefixItems: def.items.map(read), items: def.rest ? read(def.rest) : undefined };
    case "set":
      return { type: "array", items: read(def.valueType), isSet: true };
    case "object": {
      const object = objectOf(typeof def.shape === "function" ? def.shape() : def.shape, read, otherKeysOf(def, read));
      return def.checks?.some((check) => definitionOf(check).check === "overwrite") ? afterTransform(object) : object;
    }
    case "record":
      return recordOf(read(def.keyType), read(def.valueType));
    case "union":
    case "discriminatedunion": {
      const anyOf = def.options.map(read);
      return { anyOf, isOptional: anyOf.some(({ isOptional }) => isOptional) };
    }
    case "intersection":
      return { allOf: [read(def.left), read(def.right)] };
    case "optional":
    case "nonoptional":
      return wrapping({ isOptional: kind === "optional" });
    case "nullable":
      return wrapping({ type: "null" });
    case "default":
    case "prefault": {
      const value = node._zod ? def.defaultValue : (def.defaultValue as () => unknown)();
      return wrapping({ isOptional: true, default: value });
    }
    case "catch":
      return wrapping({ isOptional: true, default: attempt(() => def.catchValue({})) });
    case "readonly":
    case "success":
      return wrapping();
    case "branded":
      return around(read(def.type as ZodNode));
    case "lazy":
      return around(read(def.getter()));
    case "pipe":
    case "pipeline":
      if (side === "output") return afterTransform(read(def.out));
      return kindOfNode(def.in) === "transform" ? around(read(def.out), { takesText }) : before(read(def.in));
    case "effects":
      if (def.effect.type === "preprocess") return around(read(def.schema), { takesText });
      return side === "output" && def.effect.type === "transform" ? {} : before(read(def.schema));
    default:
      return {};
  }
}

export const describeZod: Describe<ZodNode> = (node, read, side) => {
  // zod/mini keeps descriptions only in its registry.
  const registry = (globalThis as { __zod_globalRegistry?: WeakMap<ZodNode, ZodNode> }).__zod_globalRegistry;
  const description = node.description ?? (node._zod && registry?.get(node)?.description);
  return { ...describeKind(node, read, side), ...description && { description } };
};
