// For each option that it is not given, Bun's S3 client takes the variable that the process started with. So every way
// into it is given the config's values as options. No option can say that there is no value, so that case throws.
// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { TestEnvError } from "../base/error.ts";
import { sharedState } from "../base/shared_state.ts";
import { listNames } from "../base/text.ts";

type Options = Readonly<Record<string, unknown>>;
type Call = (...args: unknown[]) => unknown;
type S3Client = (new (options?: Options) => object) & Record<string, Call | undefined>;

declare const Bun: { s3: object; S3Client?: S3Client; file: Call; write: Call };

/** The options of a client, each with the end of its two variables' names. */
const ENDINGS: Readonly<Record<string, string>> = {
  accessKeyId: "ACCESS_KEY_ID",
  secretAccessKey: "SECRET_ACCESS_KEY",
  sessionToken: "SESSION_TOKEN",
  region: "REGION",
  endpoint: "ENDPOINT",
  bucket: "BUCKET",
};

/** The methods of the class and of its clients, each with the place of the options among its arguments. */
const METHODS = { delete: 1, exists: 1, file: 1, list: 1, presign: 1, size: 1, stat: 1, unlink: 1, write: 2 };

const SCHEME = "s3://";

interface Patch {
  /** Each option's value in the environment that Bun started with, where that is known. */
  readonly atStart: ReadonlyMap<string, string | undefined>;
  /** The options for which the config has another value, or none. */
  changed: ReadonlyMap<string, string | undefined>;
  isInstalled: boolean;
}

function variablesOf(option: string): string[] {
  return [`S3_${ENDINGS[option]}`, `AWS_${ENDINGS[option]}`];
}

export function s3Variables(): string[] {
  return Object.keys(ENDINGS).flatMap(variablesOf);
}

function optionsInEnvironment(): Map<string, string | undefined> {
  return new Map(
    Object.keys(ENDINGS).map((option) => {
      const [own, ofAws] = variablesOf(option);
      // An empty variable hides the second one too.
      return [option, (process.env[own] ?? process.env[ofAws]) || undefined];
    }),
  );
}

/** The options that the config took away, and that `given` does not have either. */
function missingIn({ changed }: Patch, given: Options | undefined): string[] {
  return [...changed.keys()].filter((option) => !changed.get(option) && !given?.[option]);
}

/** `given`, with `defaults` for what it leaves out. As for Bun, an empty text counts as left out. */
function withDefaults(given: Options | undefined, defaults: Options | undefined): Options {
  const options = { ...defaults, ...given };
  for (const option of Object.keys(ENDINGS)) {
    const value = given?.[option] || defaults?.[option];
    if (value) options[option] = value;
  }
  return options;
}

/** `given`, with the config's values. It throws if Bun would fall back on a value that the config took away. */
function withConfig(patch: Patch, given: unknown): Options {
  const missing = missingIn(patch, given as Options | undefined);
  if (missing.length > 0) {
    const names = missing.map((option) => variablesOf(option).join(" or "));
    throw new TestEnvError(
      `testenv: Cannot use Bun's S3 client: it would take the ${listNames(names)} that Bun started with, which the ` +
        "config has removed. Put `testenv --` before the command.",
    );
  }
  return withDefaults(given as Options | undefined, Object.fromEntries(patch.changed));
}

/** A copy of `args` in which the one at `at` has been through `change`. */
function changeAt(args: unknown[], at: number, change: (given: Options | undefined) => Options): unknown[] {
  const changed = [...args];
  changed[at] = change(args[at] as Options | undefined);
  return changed;
}

/** A proxy keeps the function's name and its other properties. */
function around(original: Call, call: (next: Call, args: unknown[]) => unknown): Call {
  return new Proxy(original, {
    apply: (_original, self, args) => call((...given) => Reflect.apply(original, self, given), args),
  });
}

/** Bun takes a path as text or as bytes. */
function isS3Path(path: unknown): boolean {
  if (typeof path === "string") return path.startsWith(SCHEME);
  if (!ArrayBuffer.isView(path) && !(path instanceof ArrayBuffer)) return false;
  const bytes = "buffer" in path ? new Uint8Array(path.buffer, path.byteOffset, path.byteLength) : new Uint8Array(path);
  return String.fromCharCode(...bytes.subarray(0, SCHEME.length)) === SCHEME;
}

/** A module may make a client that no test uses, so this one throws only at a call that lacks an option. */
function lateRefusingClient(S3Client: S3Client, prototype: object, given: Options | undefined): object {
  const methods = Object.create(prototype);
  for (const [name, at] of Object.entries(METHODS)) {
    const method = S3Client[name];
    // A subclass's own method stays.
    if (!method || methods[name] !== S3Client.prototype[name]) continue;
    methods[name] = (...args: unknown[]) => method(...changeAt(args, at, (own) => withDefaults(own, given)));
  }
  return Object.create(methods);
}

function wrapClass(patch: Patch, S3Client: S3Client): S3Client {
  for (const [name, at] of Object.entries(METHODS)) {
    const method = S3Client[name];
    if (!method) continue;
    S3Client[name] = around(method, (next, args) => {
      // A file has its options already, and these would replace them.
      if ("presign" in Object(args[0])) return next(...args);
      return next(...changeAt(args, at, (given) => withConfig(patch, given)));
    });
  }
  const wrapped = new Proxy(S3Client, {
    construct(_S3Client, [given], newTarget): object {
      if (missingIn(patch, given).length > 0) return lateRefusingClient(S3Client, newTarget.prototype, given);
      return Reflect.construct(S3Client, [withConfig(patch, given)], newTarget === wrapped ? S3Client : newTarget);
    },
  });
  S3Client.prototype.constructor = wrapped;
  return wrapped;
}

function fetchWithConfig(patch: Patch, next: Call, args: unknown[]): unknown {
  const [target] = args;
  const address = (target as { url?: unknown } | undefined)?.url ?? target;
  if (!/^\s*s3:\/\//i.test(String(address))) return next(...args);
  try {
    // fetch() also takes one object that has the address and the options.
    const isAllInOne = args[1] === undefined && address !== target && !(target instanceof Request);
    const at = isAllInOne ? 0 : 1;
    return next(...changeAt(args, at, (init) => ({ ...init, s3: withConfig(patch, init?.s3) })));
  } catch (error) {
    return Promise.reject(error);
  }
}

/**
 * Patches `Bun.S3Client`, `Bun.s3`, and `Bun.file`, `Bun.write` and `fetch` for an `s3://` address. Bun has no way to
 * change the environment that they read. It can go once they read `process.env`
 * (https://bun.com/docs/runtime/s3#credentials).
 */
function patchS3(patch: Patch, S3Client: S3Client): void {
  if (!patch.isInstalled) {
    patch.isInstalled = true;
    Bun.S3Client = wrapClass(patch, S3Client);
    const file = around(Bun.file, (next, args) => {
      return isS3Path(args[0]) ? next(args[0], withConfig(patch, args[1])) : next(...args);
    });
    Bun.file = file;
    Bun.write = around(Bun.write, (next, args) => {
      return isS3Path(args[0]) ? next(file(args[0], args[2]), ...args.slice(1)) : next(...args);
    });
    globalThis.fetch = around(fetch as Call, (next, args) => fetchWithConfig(patch, next, args)) as typeof fetch;
  }
  Bun.s3 = new Bun.S3Client!();
}

/**
 * To be called before the config is written. It gives the function to call afterwards. `staleNames` are the variables
 * that had been changed before this thread began.
 */
export function prepareS3(staleNames: readonly string[]): () => void {
  const patch = sharedState("s3", (): Patch => {
    const isKnown = ([option]: [string, unknown]): boolean =>
      !variablesOf(option).some((name) => staleNames.includes(name));
    return { atStart: new Map([...optionsInEnvironment()].filter(isKnown)), changed: new Map(), isInstalled: false };
  });
  return () => {
    const { atStart } = patch;
    const now = [...optionsInEnvironment()];
    patch.changed = new Map(now.filter(([option, value]) => !atStart.has(option) || value !== atStart.get(option)));
    const isNeeded = patch.changed.size > 0 || patch.isInstalled;
    if (isNeeded && Bun.S3Client) patchS3(patch, Bun.S3Client);
  };
}
