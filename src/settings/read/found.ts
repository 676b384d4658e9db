// What the sources give, before it is merged.
import { formatOrigin, TestEnvError } from "../../base/error.ts";

/** A name with a value: from the environment, an env file or the secrets folder. */
export interface Variable {
  readonly name: string;
  /** Where it came from, as messages say it. */
  readonly source: string;
  readonly isInEnvironment?: boolean;
  /** It is from a file that is meant for a secret. */
  readonly isSecret?: boolean;
  /** Only the option `env` can give more than text. A `TestEnvError` from this is a problem of the field. */
  value(): unknown;
}

/** One source's value for one field or group. */
export interface Assignment {
  readonly path: readonly string[];
  readonly value: unknown;
  /** What to give in its place if nothing else is merged with it, for an object that parses text itself. */
  readonly text?: string;
  /** It was not given as text, and is not converted. */
  readonly isData?: boolean;
  /** It came from a variable, whose text this is. */
  readonly written?: string;
  /** It came from neither a variable nor code, so no guard has seen it, and it is not the test's own. */
  readonly needsGuards?: boolean;
  /** The path came from a variable, so a key of a record matches in any case. */
  readonly anyCase?: boolean;
  /** Where it came from, as messages say it. It is given the path of a field inside the value. */
  source(path: readonly string[]): string;
}

/** Something that is wrong with the settings. */
export interface Problem {
  readonly path?: readonly string[];
  readonly message: string;
  readonly source?: string;
  /** What to say after it, where setting the field's variable would not help. */
  readonly fix?: string;
  /** For one that a higher source can make up for: how many assignments came before it. */
  readonly rank?: number;
}

export interface Found {
  /** From the lowest rank to the highest. */
  readonly assignments: Assignment[];
  readonly problems: Problem[];
  readonly warnings: string[];
  /** Values that are secret for a reason which the schema does not show. */
  readonly secrets: string[];
  /** For a `preprocess` on the whole object: every variable, by its name without the prefix. */
  readonly variables: Map<string, unknown>;
  /** Under a test run, it throws if the text fails a guard on a variable for the field at `path`. */
  checkGuards?(path: readonly string[], text: string): void;
}

export function nothingFound(): Found {
  return { assignments: [], problems: [], warnings: [], secrets: [], variables: new Map() };
}

/** A source that cannot be read is one problem among the others. */
export function readSource(found: Found, read: () => void): void {
  try {
    read();
  } catch (error) {
    if (!(error instanceof TestEnvError)) throw error;
    found.problems.push({ message: error.message, source: error.origin && formatOrigin(error.origin) });
  }
}
