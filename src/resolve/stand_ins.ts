import { TestEnvError } from "../base/error.ts";
import { quote } from "../base/text.ts";
import type { Target } from "./expand.ts";

/**
 * The variables whose line dotenvx has encrypted, and that have some other value. That is no harm if a later line or
 * entry replaces the value before anything has used it.
 */
export class StandIns {
  /** The encrypted lines, by key. */
  private readonly lines = new Map<string, Target>();

  add(key: string, line: Target): void {
    this.lines.set(key, line);
  }

  delete(key: string): void {
    this.lines.delete(key);
  }

  /** Throws if the variable is one of them. */
  refuse(key: string): void {
    const line = this.lines.get(key);
    if (!line) return;
    throw new TestEnvError(
      `Cannot set ${quote(line.name)}: dotenvx has encrypted its value, and one from the environment or an earlier ` +
        "line would stand in for it. Start the tests with `dotenvx run -- …`, or remove the other value.",
      line.origin,
    );
  }

  refuseAny(): void {
    for (const key of this.lines.keys()) this.refuse(key);
  }
}
