import type { Conversion } from "../convert/convert.ts";
import type { Layout } from "../describe/fields.ts";
import type { Look, Values } from "./environment.ts";
import type { VariableReading } from "./variables.ts";

/** What settings need of the place where they run. A Worker or a page has far less of it than a host. */
export interface Platform extends Pick<Conversion, "fromJson"> {
  /** Makes the function that gives the environment as it is now. */
  env(layout: Layout): () => Values;
  /**
   * Adds the sources from the config file up to the environment. `configFile` is what `--config` names. It gives a
   * function that tells whether they are still the same, as far as `look` cannot tell.
   */
  addSources(look: Look, reading: VariableReading, configFile: string | undefined): () => boolean;
  /** Gives `args` without the test runner's own command line. */
  ownArgs(args: readonly string[]): readonly string[];
  /** Masks what looks like a credential, whatever its name. */
  mask(text: string): string;
  warn(message: string): void;
  printAndExit(text: string): never;
}
