import { TestEnvError } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import type { SettingsSchema } from "../types.ts";
import { asynchronousSchema, type JsonSchema, type Side, walk } from "./json_schema.ts";
import { describeValibot, type ValibotNode } from "./valibot.ts";
import { describeZod, type ZodNode } from "./zod.ts";

type Standard = SettingsSchema["~standard"] & { jsonSchema?: Record<Side, (options: object) => JsonSchema> };

interface AnySchema extends Partial<Pick<ZodNode, "_zod" | "_def">> {
  readonly "~standard"?: Standard;
  readonly kind?: string;
  readonly async?: unknown;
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
      return typeof literal === "bigint"
        ? { enum: [literal] }
        : isBeyondJson(type)
        ? { ...jsonSchema, type }
        : undefined;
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
      defaultValue: ({ value }: { value: unknown }) => value,
      default: ({ base }: { base?: JsonSchema }) => base ?? {},
    },
  },
});

function libraryOf(schema: AnySchema | undefined): string {
  const version = schema?._zod?.version;
  if (version) return `Zod ${version.major}.${version.minor}.${version.patch}`;
  if (schema?._def) return "Zod 3";
  return printable(schema?.["~standard"]?.vendor ?? (schema?.kind === "schema" ? "Valibot" : "its library"));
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
  const schema = given as AnySchema | undefined, standard = schema?.["~standard"];
  const refuse = (problem: string): TestEnvError => new TestEnvError(`Cannot define the settings: ${problem}`);
  if (typeof standard?.validate !== "function") {
    throw refuse(
      `the schema has no Standard Schema in this version of ${libraryOf(schema)}. ` +
        "Pass one from Zod 3.24, Valibot 1, ArkType 2 or later.",
    );
  }
  if (schema!.async === true) throw asynchronousSchema();
  let described: JsonSchema | undefined;
  try {
    described = describe(schema!, standard, side);
  } catch (error) {
    if (error instanceof TestEnvError) throw error;
    // Many libraries cannot say what a transform gives.
    if (side === "output") return {};
    throw refuse(
      `${libraryOf(schema)} cannot describe the schema (${(error as Error).message}). ` +
        "Declare that field as a string, and convert it in a synchronous transform.",
    );
  }
  if (described) return described;
  throw refuse(
    `a schema of ${libraryOf(schema)} does not tell its fields and their types. ` +
      "Use a version with Standard JSON Schema, or Zod, Valibot or ArkType.",
  );
}
