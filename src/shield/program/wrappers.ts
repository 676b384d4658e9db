// Every loader starts by reading the file, so these are the only patches that it takes to stop them all. No runtime has a
// hook for a read. Each wrapper calls the real function, so errors, and mocks that were there first, stay as they are.
// deno-lint-ignore-file no-node-globals no-process-global -- this code also runs from its text, which can import nothing
import type { ShieldState } from "../types.ts";
import { bytesOf } from "./bytes.ts";
import { lowerCaseName, pathIn, readThrough, variablesOf, writeThrough } from "./files.ts";
import { assignmentsIn } from "./lines.ts";

type Call = (...values: unknown[]) => unknown;

/** `around` is given the real function and the arguments. A proxy keeps the function's name and other properties. */
export function wrap(owner: object, key: string, around: (real: Call, values: unknown[]) => unknown): void {
  const real = Reflect.get(owner, key);
  if (typeof real !== "function") return;
  const apply = (_: unknown, self: unknown, values: unknown[]): unknown => around(real.bind(self), values);
  Reflect.set(owner, key, new Proxy(real, { apply }));
}

export function encodingIn(options: unknown): BufferEncoding | undefined {
  const encoding = typeof options === "string" ? options : (options as { encoding?: string } | undefined)?.encoding;
  return encoding && Buffer.isEncoding(encoding) ? encoding : undefined;
}

export function mayBeShielded(state: ShieldState, target: unknown): boolean {
  try {
    return state.names.has(lowerCaseName(pathIn(state, target) ?? ""));
  } catch {
    // The real function has its own error for a bad address.
    return false;
  }
}

/** Gives the view in the form in which the real function has given the file. */
export function shieldResult(state: ShieldState, [target, options]: unknown[], result: unknown): unknown {
  const read = readThrough(state, target);
  if (!read) return result;
  if (typeof result === "string") {
    const encoding = encodingIn(options);
    // Deno drops a byte-order mark.
    const mark = result.startsWith("\ufeff") ? /^/ : /^\ufeff/;
    const asText = (bytes: Buffer): string => bytes.toString(encoding).replace(mark, "");
    return result === asText(read.onDisk) ? asText(read.shown) : result;
  }
  if (!bytesOf(result, undefined)?.equals(read.onDisk)) return result;
  return Buffer.isBuffer(result) ? read.shown : new Uint8Array(read.shown);
}

/** Wraps a function that reads a whole file, and gives it as its result, in a promise or to a callback. */
export function wrapRead(state: ShieldState, owner: object, key: string): void {
  wrap(owner, key, (real, values) => {
    if (!mayBeShielded(state, values[0])) return real(...values);
    const shield = (result: unknown): unknown => shieldResult(state, values, result);
    const callback = values.at(-1);
    if (typeof callback === "function") {
      const pass = (error: unknown, result: unknown): unknown =>
        error ? callback(error) : callback(error, shield(result));
      return real(...values.slice(0, -1), pass);
    }
    const result = real(...values);
    return typeof (result as Promise<unknown>)?.then === "function"
      ? (result as Promise<unknown>).then(shield)
      : shield(result);
  });
}

/** Wraps a function that writes a whole file. With `takesText`, it takes no bytes. */
export function wrapWrite(state: ShieldState, owner: object, key: string, takesText = false): void {
  wrap(owner, key, (real, values) => {
    const [target, data, options] = values;
    const { flag = "w", append } = (options ?? {}) as { flag?: unknown; append?: boolean };
    const replacesFile = String(flag).startsWith("w") && !append;
    const bytes = replacesFile && state.served.length > 0 ? bytesOf(data, encodingIn(options)) : undefined;
    const mended = bytes && writeThrough(state, target, bytes);
    if (!mended || mended === bytes) return real(...values);
    return real(target, takesText ? mended.toString() : mended, ...values.slice(2));
  });
}

export function patchNodeFs(state: ShieldState): void {
  const fs = state.builtin("node:fs");
  for (const key of ["readFileSync", "readFile"]) wrapRead(state, fs, key);
  for (const key of ["writeFileSync", "writeFile"]) wrapWrite(state, fs, key);
  wrapRead(state, fs.promises, "readFile");
  wrapWrite(state, fs.promises, "writeFile");
}

/** Deno 2.4 has no `parseEnv`. */
export function parseAsNode({ builtin }: ShieldState, text: string): object {
  const pairs = (): string[][] => Array.from(assignmentsIn(text), ({ name, value }) => [name, value]);
  return builtin("node:util").parseEnv?.(text) ?? Object.fromEntries(pairs());
}

/** The real one reads the file in native code. */
export function patchLoadEnvFile(state: ShieldState): void {
  wrap(process, "loadEnvFile", (real, values) => {
    const target = values[0] ?? ".env";
    const read = mayBeShielded(state, target) ? readThrough(state, target) : undefined;
    if (!read) return real(...values);
    const variables = variablesOf(state);
    for (const [name, value] of Object.entries(parseAsNode(state, read.shown.toString()))) {
      if (variables.get(name) === undefined) variables.set(name, value);
    }
  });
}

export function patchBunFile(state: ShieldState, bun: object): void {
  wrap(bun, "file", (real, values) => {
    const file = real(...values) as Record<string, Call>;
    if (!mayBeShielded(state, values[0])) return file;
    for (const key of ["text", "bytes", "arrayBuffer", "stream"]) {
      const readReal = file[key].bind(file);
      const read = (...options: unknown[]): unknown => {
        const shown = readThrough(state, values[0])?.shown;
        if (!shown) return readReal(...options);
        const blob = new Blob([new Uint8Array(shown)]);
        return Reflect.get(blob, key).call(blob);
      };
      Object.defineProperty(file, key, { value: read, writable: true, configurable: true });
    }
    return file;
  });
  wrapWrite(state, bun, "write");
}

export function patchDenoFiles(state: ShieldState, deno: object): void {
  for (const key of ["readTextFileSync", "readTextFile", "readFileSync", "readFile"]) wrapRead(state, deno, key);
  for (const key of ["writeTextFileSync", "writeTextFile"]) wrapWrite(state, deno, key, true);
  for (const key of ["writeFileSync", "writeFile"]) wrapWrite(state, deno, key);
}
