import type { ResolveOptions } from "./options.ts";

export const DEFAULT_PROFILE = "test";

/** The options, with the `TESTENV_*` variables filled in. */
export interface Flags {
  /** Where the search starts. */
  readonly from: string;
  readonly config: string | undefined;
  readonly envfiles: readonly string[];
  readonly profile: string;
  readonly strict: boolean;
  readonly verbose: boolean;
}

export function isOn(value = ""): boolean {
  return !["", "0", "false", "no", "off"].includes(value.trim().toLowerCase());
}

export function readFlags(options: ResolveOptions, variable: (name: string) => string | undefined): Flags {
  // One to a line, because a path can hold any other separator.
  const envfile = options.envfile ?? variable("TESTENV_ENVFILE")?.split("\n").filter(Boolean) ?? [];
  return {
    from: options.from ?? ".",
    config: options.config ?? (variable("TESTENV_CONFIG") || undefined),
    envfiles: typeof envfile === "string" ? [envfile] : envfile,
    profile: (options.profile ?? variable("TESTENV_PROFILE")) || DEFAULT_PROFILE,
    strict: options.strict ?? isOn(variable("TESTENV_STRICT")),
    verbose: isOn(variable("TESTENV_VERBOSE")),
  };
}
