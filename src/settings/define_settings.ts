// deno-lint-ignore-file no-process-global -- it may be missing, so it cannot be imported
import { currentHost } from "../host/current.ts";
import { IS_BUN, IS_DENO } from "../host/runtime.ts";
import { createSettings } from "./create_settings.ts";
import { platformOf } from "./read/host/platform.ts";
import { PORTABLE } from "./read/portable.ts";
import type { Settings, SettingsOptions, SettingsSchema } from "./types.ts";

/**
 * Declares an application's settings. Nothing is read until they are asked for, and nothing is ever written to the
 * environment.
 *
 * The sources, highest first: values given in code, `args`, the environment, env files, the secrets folder, the config
 * file, `sources`, and the schema's defaults.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { withEnv } from "@testenv/core";
 * import { defineSettings, secret } from "@testenv/core/settings";
 * import { z } from "zod";
 *
 * const settings = defineSettings(
 *   z.object({ db: z.object({ maxConnections: z.number().default(5), password: z.string().transform(secret) }) }),
 *   { prefix: "APP_" },
 * );
 * withEnv({ APP_DB__PASSWORD: "example", APP_DB__MAX_CONNECTIONS: "2" }, () => {
 *   assert.equal(settings.get().db.maxConnections, 2);
 *   assert.equal(settings.get().db.password.reveal(), "example");
 * });
 * ```
 *
 * @typeParam Input What the schema takes.
 * @typeParam Output What the schema gives.
 * @param schema An object schema of Zod, Valibot or ArkType, or any with Standard Schema and Standard JSON Schema.
 * @param options Where to look, and how fields are named.
 * @returns The settings, not yet loaded.
 * @throws {TestEnvError} When the schema cannot be read, or an option is wrong.
 */
export function defineSettings<Input, Output>(
  schema: SettingsSchema<Input, Output>,
  options: SettingsOptions = {},
): Settings<Input, Output> {
  const hasHost = IS_DENO || IS_BUN || (typeof process !== "undefined" && "getBuiltinModule" in process);
  return createSettings(hasHost ? platformOf(currentHost()) : PORTABLE, schema, options);
}
