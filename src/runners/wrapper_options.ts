import { TestEnvError } from "../base/error.ts";
import { didYouMean } from "../base/nearest.ts";
import { quote } from "../base/text.ts";
import { currentHost } from "../host/current.ts";
import { pathsFor } from "../host/paths.ts";
import type { FlagDefaults } from "../run/context.ts";

/** Options for the Vitest plugin and for `withTestenv`. A flag or a `TESTENV_*` variable wins over each. */
export interface WrapperOptions {
  /** The profile; `test` by default. */
  readonly profile?: string;
  /** Use this file, and do not search. The path is relative to the project's root. */
  readonly config?: string;
}

const NAMES = ["profile", "config"];

export function checkWrapperOptions(options: WrapperOptions): void {
  for (const [name, value] of Object.entries(options)) {
    if (!NAMES.includes(name)) {
      throw new TestEnvError(
        `testenv: There is no option ${quote(name)}.${didYouMean(name, NAMES)} The options are "profile" and "config".`,
      );
    }
    if (value !== undefined && typeof value !== "string") {
      throw new TestEnvError(`testenv: The option ${quote(name)} must be a string.`);
    }
  }
}

export function flagDefaultsOf({ profile, config }: WrapperOptions, root = "."): FlagDefaults {
  const host = currentHost();
  const paths = pathsFor(host.platform);
  return { profile, config: config && paths.resolve(paths.resolve(host.cwd(), root), config) };
}
