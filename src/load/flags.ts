/** Options for {@linkcode resolveEnv} and {@linkcode loadEnv}. One that is left out is taken from its variable. */
export interface ResolveOptions {
  /** Use this file, and do not search. `TESTENV_CONFIG`. */
  readonly config?: string;
  /**
   * Env files that replace `env_files`, or with a `+` in front come after them. `-` is standard input.
   * `TESTENV_ENVFILE`.
   */
  readonly envfile?: string | readonly string[];
  /** The profile; `test` by default. `TESTENV_PROFILE`. */
  readonly profile?: string;
  /** Throw if there are warnings. `TESTENV_STRICT`. */
  readonly strict?: boolean;
  /** The folder that the search starts from; the current one by default. */
  readonly from?: string;
  /**
   * Do as the setup does: start from the environment as it was before testenv changed it, and record what was applied,
   * with these options, so that a later setup here or in a child process does not apply the config a second time.
   */
  readonly once?: boolean;
  /**
   * Under Bun, unset what Bun loaded from `.env` files and the config does not set. By default it stays.
   */
  readonly dropAutoloaded?: boolean;
}

export const DEFAULT_PROFILE = "test";

/** What only the command can ask for. */
export interface LoadOptions extends ResolveOptions {
  /** Plain entries of a last layer. */
  readonly set?: ReadonlyMap<string, string>;
  /** The worker whose values are wanted, if not that of this process. */
  readonly workerId?: number;
  /** What to do if there is no config. The API warns. */
  readonly withoutConfig?: "stop" | "go on";
}

/** The options, with the `TESTENV_*` variables filled in. */
export interface Flags {
  /** Where the search starts. */
  readonly from: string;
  readonly config: string | undefined;
  readonly envfiles: readonly string[];
  readonly set: ReadonlyMap<string, string>;
  readonly profile: string;
  readonly strict: boolean;
  readonly verbose: boolean;
}

export function isOn(value = ""): boolean {
  return !["", "0", "false", "no", "off"].includes(value.trim().toLowerCase());
}

export function readFlags(options: LoadOptions, variable: (name: string) => string | undefined): Flags {
  // One to a line, because a path can hold any other separator.
  const envfile = options.envfile ?? variable("TESTENV_ENVFILE")?.split("\n").filter(Boolean) ?? [];
  return {
    from: options.from ?? ".",
    config: options.config ?? (variable("TESTENV_CONFIG") || undefined),
    envfiles: typeof envfile === "string" ? [envfile] : envfile,
    set: options.set ?? new Map(),
    profile: (options.profile ?? variable("TESTENV_PROFILE")) || DEFAULT_PROFILE,
    strict: options.strict ?? isOn(variable("TESTENV_STRICT")),
    verbose: isOn(variable("TESTENV_VERBOSE")),
  };
}
