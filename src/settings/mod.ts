/**
 * Typed settings for an application, from its own schema, that tests can override.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineSettings } from "@testenv/core/settings";
 * import { z } from "zod";
 *
 * const settings = defineSettings(z.object({ port: z.number().default(8000) }), { prefix: "APP_" });
 * assert.equal(settings.get().port, 8000);
 * ```
 *
 * @module
 */

export type { Restorable } from "../base/disposable.ts";
export type { SettingsProblem } from "../base/error.ts";
export { defineSettings } from "./define_settings.ts";
export { type Secret, secret } from "./secret.ts";
export type { ConfigFile, Frozen, Overrides, Settings, SettingsOptions, SettingsSchema } from "./types.ts";
