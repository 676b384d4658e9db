import type { Restorable } from "../base/disposable.ts";
import type { Secret } from "./secret.ts";

/**
 * A schema of any library that has Standard Schema. Unless it is of Zod, Valibot or ArkType, it must have Standard JSON
 * Schema too.
 *
 * @typeParam Input What the schema takes.
 * @typeParam Output What the schema gives.
 */
export interface SettingsSchema<Input = unknown, Output = unknown> {
  /** The standard's properties. */
  readonly "~standard": {
    readonly vendor: string;
    readonly validate: (value: unknown) => unknown;
    readonly types?: { readonly input: Input; readonly output: Output } | undefined;
  };
}

/**
 * Settings as `get()` gives them: read-only at every depth. Instances of classes are as they are.
 *
 * @typeParam T The schema's output.
 */
export type Frozen<T> = T extends string | number | boolean | bigint | Secret<unknown> ? T
  : T extends Set<infer Item> ? ReadonlySet<Frozen<Item>>
  : T extends readonly unknown[] | Record<string, unknown> ? { readonly [K in keyof T]: Frozen<T[K]> }
  : T;

/**
 * Values given in code: any part of what the schema takes, or of what it gives. `undefined` overrides nothing.
 *
 * @typeParam T The schema's input.
 * @typeParam Output The schema's output.
 */
export type Overrides<T, Output = never> = T extends readonly unknown[] ? Readonly<T> | Frozen<Output>
  : T extends Date | ReadonlySet<unknown> ? T | Output | Frozen<Output>
  : T extends object ? {
      readonly [K in keyof T]?:
        | Overrides<
          T[K],
          Output extends unknown ? (K extends keyof Output ? Output[K] : never) : never
        >
        | undefined;
    }
  : T | Secret<T> | Frozen<Output>;

/** A config file with the table to use in it, for a list in which the files differ in that. */
export interface ConfigFile {
  /** The file's path. */
  readonly path: string;
  /** The table, such as `tool.app`. It takes the place of the option `configSection`. */
  readonly section?: string;
}

/**
 * Where {@linkcode defineSettings} looks, and how it names fields. Paths are relative to the current folder, or start
 * with `~/`.
 */
export interface SettingsOptions {
  /** What every variable starts with. */
  readonly prefix?: string;
  /** More names for a field, by its dotted path. They take no prefix, and the field's own name wins. */
  readonly aliases?: Readonly<Record<string, string | readonly string[]>>;
  /** What stands in for the environment, or a function that gives it. Values that are not text pass as they are. */
  readonly env?: object | (() => object);
  /** Env files; a later one wins, and a missing one is skipped. `-` is standard input. */
  readonly envFiles?: string | readonly string[];
  /** A folder with a file for each secret, named as its variable. Of a list, a later one wins. */
  readonly secretsDir?: string | readonly string[];
  /** With `"_FILE"`, the variable `DB_PASSWORD_FILE` names a file that holds the value of `DB_PASSWORD`. */
  readonly fileSuffix?: string;
  /** A TOML or JSON file. Of a list, the first that exists and has the section. */
  readonly configFile?: string | ConfigFile | readonly (string | ConfigFile)[];
  /** The table of the config file to use, such as `tool.app`. */
  readonly configSection?: string;
  /** Functions that each give an object shaped like the settings. They rank below the config file; a later one wins. */
  readonly sources?: readonly (() => unknown)[];
  /** With `--help` among `args`, print `help()` and exit. */
  readonly help?: boolean;
  /** Command-line arguments, such as `process.argv.slice(2)`. */
  readonly args?: readonly string[];
  /** Match variables only as they are spelt here, in capitals. */
  readonly caseSensitive?: boolean;
  /** Let an empty value count as set. */
  readonly keepEmpty?: boolean;
  /** What joins the names of nested fields; `__` by default. */
  readonly nestedDelimiter?: string;
}

/**
 * What {@linkcode defineSettings} gives.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineSettings } from "@testenv/core/settings";
 * import { z } from "zod";
 *
 * const settings = defineSettings(z.object({ port: z.number().default(8000) }), { prefix: "APP_" });
 * {
 *   using _ = settings.override({ port: 1 });
 *   assert.equal(settings.get().port, 1);
 *   assert.deepEqual(settings.explain(), { port: "code" });
 * }
 * assert.equal(settings.load().port, 8000);
 * assert.match(settings.example(), /^APP_PORT=8000$/m);
 * ```
 *
 * @typeParam Input What the schema takes.
 * @typeParam Output What the schema gives.
 */
export interface Settings<Input, Output> {
  /**
   * The settings. They are cached until a variable that they read changes. Throws a `TestEnvError` with every problem.
   */
  get(): Frozen<Output>;
  /** Reads every source afresh, with `values` on top and `options` for this call. It does not change `get()`. */
  load(values?: Overrides<Input, Output> | Overrides<Output>, options?: SettingsOptions): Frozen<Output>;
  /** Validates `values` and puts them on top, until the end of a `using` block or `restore()`. */
  override(values: Overrides<Input, Output> | Overrides<Output>): Restorable;
  /** The same for `run` and what it starts, and for no code that runs beside it. */
  override<T>(values: Overrides<Input, Output> | Overrides<Output>, run: () => T): T;
  /** Each field's source, by its dotted path. It has no values. */
  explain(): Record<string, string>;
  /** The text of a `.env.example`. */
  example(): string;
  /** The flags and variables, as `--help` shows them. */
  help(): string;
}
