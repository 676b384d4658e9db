/**
 * One config gives tests the same environment under Bun, Deno and Node, and says where each value came from.
 * Importing this module changes nothing.
 *
 * @example
 * ```ts
 * import { formatReport, resolveEnv } from "@testenv/core";
 *
 * console.log(formatReport(resolveEnv()));
 * ```
 *
 * @module
 */

export type { Restorable } from "./src/base/disposable.ts";
export { type Origin, type SettingsProblem, TestEnvError } from "./src/base/error.ts";
export type { TriedFile } from "./src/formats/reader.ts";
export { loadEnv } from "./src/api/load_env.ts";
export type { ResolveOptions } from "./src/load/flags.ts";
export { parseDotenv, type ParseDotenvOptions } from "./src/api/parse_dotenv.ts";
export { resolveEnv } from "./src/api/resolve_env.ts";
export { formatReport, type ReportOptions } from "./src/report/format_report.ts";
export type { Action, NamedLine, Resolution } from "./src/report/resolution.ts";
export { isolateEnv } from "./src/scopes/isolate_env.ts";
export { stubEnv } from "./src/scopes/stub_env.ts";
export { withEnv } from "./src/scopes/with_env.ts";
