import { TestEnvError } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import { cannotDefine } from "../refusals.ts";
import type { SettingsSchema } from "../types.ts";
import { asynchronousSchema, type JsonSchema, type Side, walk } from "./json_schema.ts";
import { describeValibot, type ValibotNode } from "./valibot.ts";
import { describeZod, type ZodNode } from "./zod.ts";

type Standard = SettingsSchema["~standard"] & { jsonSchema?: Record<Side, (options: object) => JsonSchema> };

interface AnySchema extends Partial<Pick<ZodNode, "_zod" | "_def">> {
  readonly "~standard"?: Standard;
  readonly kind?: string;
  readonly async?: unknown;
  /** The marks of Joi and of Effect. */
  readonly $_root?: unknown;
  readonly ast?: unknown;
  readonly in?: { toJsonSchema?(options?: object): JsonSchema };
}

const isBeyondJson = (type: string): boolean => type === "date" || type === "bigint";

/** Each library throws on what JSON Schema cannot say, unless it is told otherwise in its own way. */
const libraryOptions = (side: Side): Record<string, object> => ({
  // For a schema that is wrapped in toStandardJsonSchema().
  valibot: {
    errorMode: "ignore",
    // Valibot runs an async step inside a sync object without waiting, and gives a wrong value.
    overrideSchema({ valibotSchema, jsonSchema }: { valibotSchema: ValibotNode; jsonSchema: JsonSchema }) {
      const { type, async, literal } = valibotSchema;
      if (async) throw asynchronousSchema();
      if (typeof literal === "bigint") return { enum: [literal] };
      return isBeyondJson(type) ? { ...jsonSchema, type } : undefined;
    },
    overrideAction({ valibotAction: { type, async } }: { valibotAction: ValibotNode }) {
      if (async) throw asynchronousSchema();
      return side === "output" && /transform/.test(type) ? {} : undefined;
    },
  },
  arktype: {
    fallback: {
      date: ({ base }: { base: JsonSchema }) => ({ ...base, type: "date" }),
      domain: ({ base, domain }: { base: JsonSchema; domain: string }) => ({ ...base, type: domain }),
      unit: ({ base, unit }: { base: JsonSchema; unit: unknown }) => ({
        ...base,
        enum: unit === undefined ? [] : [unit],
      }),
      proto: ({ base, proto }: { base: JsonSchema; proto: { name: string } }) =>
        proto.name === "Set" ? { type: "array", isSet: true } : base,
      defaultValue: ({ value }: { value: unknown }) => value,
      default: ({ base }: { base?: JsonSchema }) => base ?? {},
    },
  },
});

function libraryOf(schema: AnySchema | undefined): string {
  const version = schema?._zod?.version;
  if (version) return `Zod ${version.major}.${version.minor}.${version.patch}`;
  if (schema?._def) return "Zod 3";
  if (schema?.$_root) return "Joi";
  if (schema?.ast) return "Effect";
  if (schema?.kind === "schema") return "Valibot";
  return printable(schema?.["~standard"]?.vendor ?? "its library");
}

function cannotLookInto(schema: AnySchema | undefined): TestEnvError {
  const library = libraryOf(schema);
  const newer = { "Zod 3": "Zod 3.24", "Joi": "Joi 18.3", "Valibot": "Valibot 1" }[library];
  const fix = newer
    ? `Upgrade to ${newer} or later`
    : "Use a version with Standard Schema and Standard JSON Schema, or write it in Zod, Valibot or ArkType";
  return cannotDefine(`the schema does not tell its fields and their types in this version of ${library}. ${fix}.`);
}

function describe(schema: AnySchema, standard: Standard, side: Side): JsonSchema | undefined {
  if (standard.vendor === "zod" && (schema._zod ?? schema._def)) return walk(schema as ZodNode, describeZod, side);
  if (standard.vendor === "valibot" && schema.kind === "schema") {
    return walk(schema as ValibotNode, describeValibot, side);
  }
  const options = libraryOptions(side)[standard.vendor];
  if (standard.jsonSchema) return standard.jsonSchema[side]({ target: "draft-2020-12", libraryOptions: options });
  // ArkType from before Standard JSON Schema.
  if (standard.vendor === "arktype") return side === "input" ? schema.in?.toJsonSchema?.(options) : {};
}

/** What a schema takes or gives, whatever its library. */
export function describeSchema(given: SettingsSchema, side: Side): JsonSchema {
  const schema = given as AnySchema | undefined;
  const standard = schema?.["~standard"];
  if (!schema || typeof standard?.validate !== "function") throw cannotLookInto(schema);
  if (schema.async === true) throw asynchronousSchema();
  let described: JsonSchema | undefined;
  try {
    described = describe(schema, standard, side);
  } catch (error) {
    if (error instanceof TestEnvError) throw error;
    // Many libraries cannot say what a transform gives.
    if (side === "output") return {};
    throw cannotDefine(
      `${libraryOf(schema)} cannot describe the schema (${(error as Error).message}). ` +
        "Declare that field as a string, and convert it in a synchronous transform.",
    );
  }
  if (!described) throw cannotLookInto(schema);
  return described;
}
