// A schema reads the environment for whoever handed it over, so its reads are that one's.
import { NameSet } from "../base/name_set.ts";
import { readText } from "../host/autoload.ts";
import type { Host } from "../host/host.ts";
import { pathsFor } from "../host/paths.ts";

/** The names and patterns of the packages that read only what they are told to. */
const SCHEMA_PACKAGES =
  "zod @zod/* valibot @valibot/* arktype @ark/* joi @hapi/* yup superstruct ajv typebox @sinclair/typebox effect " +
  "io-ts runtypes class-validator class-transformer @t3-oss/* envalid envsafe env-var env-schema znv convict arkenv " +
  "@badrap/valita @core/unknownutil";

let schemaPackages: NameSet | undefined;

export function isSchemaPackage(name: string): boolean {
  schemaPackages ??= new NameSet(String, SCHEMA_PACKAGES.split(" "));
  return schemaPackages.has(name);
}

const IMPORT = /(?:\bfrom\s*|\brequire\(\s*)["'](?:npm:|jsr:)?([^"']+)["']/g;
const VALIDATES = /\b(parse|safeParse|validate(Sync)?|assert|cast|decode\w*|\w+Env|plainTo\w+|forRoot|\w*[sS]chema)\(/;
/** A key in capitals whose value is a call, another schema, or ArkType's text for a type. */
const FIELD = /[{,]\s*["']?([A-Z][A-Z\d_]*)\??["']?\s*:\s*(?=[\w$.]+\s*[.(]|["'`](?:string|number|boolean|'))/g;
/** A key in capitals whose value is a variable. */
const SHARED_FIELD = /[{,]\s*["']?([A-Z][A-Z\d_]*)["']?\s*:\s*(\w+)\s*(?=[,}])/g;
const COMMENT = /^\s*\/\/.*|\s\/\/ .*|\/\*[^]*?\*\//gm;
const ENDINGS = ["", ".ts", ".js", ".mts", ".mjs", ".cjs", "/index.ts", "/index.js"];

function importsOf(code: string): string[] {
  return Array.from(code.matchAll(IMPORT), (match) => match[1]);
}

function importsSchemas(code: string): boolean {
  const packageIn = (name: string): string => /^(@[^/]+\/)?[^/@]+/.exec(name)?.[0] ?? "";
  return importsOf(code).map(packageIn).some(isSchemaPackage);
}

function fieldsIn(text: string): string[] {
  const code = text.replace(COMMENT, "");
  const holdsSchema = (variable: string): boolean => new RegExp(`\\b${variable}\\s*=\\s*[\\w$.]+\\(`).test(code);
  const shared = [...code.matchAll(SHARED_FIELD)].filter((match) => holdsSchema(match[2]));
  return [...code.matchAll(FIELD), ...shared].map((match) => match[1]);
}

/** TypeScript imports a file by the name that it has once it is compiled. */
function readModule(host: Host, path: string): string {
  const candidates = [...ENDINGS.map((ending) => path + ending), path.replace(/\.([cm]?)js$/, ".$1ts")];
  for (const candidate of candidates) {
    const text = readText(host, candidate);
    if (text !== undefined) return text;
  }
  return "";
}

/**
 * The variables that a file's schemas declare. Nothing shows a read from a copy of the environment, so where a file makes
 * one and validates, its text and that of the files which it imports have to tell.
 */
export function namesInSchemas(host: Host, file: string): string[] {
  const code = readText(host, file) ?? "";
  if (!VALIDATES.test(code) && !importsSchemas(code)) return [];
  const paths = pathsFor(host.platform);
  const nearby = importsOf(code).filter((name) => name.startsWith("."));
  const texts = [code, ...nearby.map((name) => readModule(host, paths.resolve(paths.dirname(file), name)))];
  return [...new Set(texts.filter(importsSchemas).flatMap(fieldsIn))];
}
