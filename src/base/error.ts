import { printable } from "./text.ts";

/** Where something was written. */
export interface Origin {
  /** The file's path, relative to the current folder. What is no file is in brackets: `<stdin>`. */
  readonly file: string;
  /** The line, from 1. */
  readonly line?: number;
  /** The column, from 1. Only syntax errors have one. */
  readonly column?: number;
}

/** One thing that is wrong with typed settings. What does not apply is empty. */
export interface SettingsProblem {
  /** The field, such as `db.port`. */
  readonly path: string;
  /** The variable that sets it. */
  readonly variable: string;
  /** Where the bad value came from. */
  readonly source: string;
  /** What is wrong, with no secret. */
  readonly message: string;
}

export function formatOrigin({ file, line, column }: Origin): string {
  return printable(file) + (line ? `:${line}` : "") + (column ? `:${column}` : "");
}

export function locate(message: string, origin?: Origin): string {
  return origin ? `${formatOrigin(origin)}: ${message}` : message;
}

/**
 * What testenv throws for bad input. The message has the place, the cause and the fix, and no secret.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { resolveEnv, TestEnvError } from "@testenv/core";
 *
 * assert.throws(() => resolveEnv({ config: "missing.toml" }), TestEnvError);
 * ```
 */
export class TestEnvError extends Error {
  /** The name that a printed error starts with, also where a bundler has renamed the class. */
  static override readonly name: string = "TestEnvError";
  /** Always `"TestEnvError"`. */
  override readonly name = "TestEnvError";
  /** Where the mistake is, when it is in one place. */
  declare readonly origin?: Origin;

  /** What is wrong with typed settings, as data. No other error has this. */
  declare readonly problems?: readonly SettingsProblem[];

  /** Makes an error whose message starts with `file:line` when `origin` is given. */
  constructor(message: string, origin?: Origin) {
    super(locate(message, origin));
    if (origin) this.origin = origin;
  }

  /** The npm package has a copy of the class in each of its bundles, so `instanceof` goes by name. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return this === TestEnvError
      ? (value as Error | undefined)?.name === "TestEnvError"
      : Object.prototype.isPrototypeOf.call(this.prototype, value as object);
  }
}

/** For an error that a runner prints: the stack would show only testenv's own code. */
export function withoutStack(error: Error): Error {
  error.stack = `${error.name}: ${error.message}`;
  return error;
}

export type Warn = (message: string, origin?: Origin) => void;

const MOST_WARNINGS = 100;

/** Collects warnings into `list`. A file that is all noise gives a count, not a flood. */
export function collectWarnings(list: string[]): Warn {
  let count = 0;
  return (message, origin) => {
    // A file can be listed twice.
    if (count < MOST_WARNINGS && list.includes(locate(message, origin))) return;
    count++;
    if (count <= MOST_WARNINGS) list.push(locate(message, origin));
    else list[MOST_WARNINGS] = `${count - MOST_WARNINGS} more warnings are not shown.`;
  };
}
