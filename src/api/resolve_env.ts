import { currentHost } from "../host/current.ts";
import type { ResolveOptions } from "../load/flags.ts";
import type { Resolution } from "../report/resolution.ts";
import { planFor } from "./plan.ts";

/**
 * Finds the config and works out what it does, without changing anything.
 *
 * @example
 * ```ts
 * import { resolveEnv } from "@testenv/core";
 *
 * for (const { type, name, origin } of resolveEnv().actions) console.log(type, name, origin.file, origin.line);
 * ```
 *
 * @param options Which config, env files and profile.
 * @returns The actions and the warnings.
 * @throws {TestEnvError} When the config or an env file is bad.
 */
export function resolveEnv(options: ResolveOptions = {}): Resolution {
  return planFor(currentHost(), options).resolution;
}
