import type { Reader } from "../formats/reader.ts";
import type { Resolved } from "../resolve/resolve.ts";
import type { Instructions } from "./instructions.ts";

/** A load that is worked out and not yet applied. */
export interface Load extends Resolved {
  readonly instructions: Instructions;
  readonly reader: Reader;
  readonly warnings: string[];
  /** What there is to write. `undefined` unsets. */
  readonly changes: Map<string, string | undefined>;
}
