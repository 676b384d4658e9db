// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { IS_BUN } from "./runtime.ts";

/** Bun gives this to ES modules too. */
declare const require: (id: string) => unknown;

/** One of the runtime's own modules, without the cost of an import. The first Bun 1.2 has no `getBuiltinModule`. */
export const builtin =
  ((id: string): unknown =>
    process.getBuiltinModule?.(id) ?? (IS_BUN ? require(id) : undefined)) as typeof process.getBuiltinModule;

/** Gives those who import a module's exports by name what has been put in their place, where the runtime can. */
export function syncExports(): void {
  try {
    builtin("node:module").syncBuiltinESMExports();
  } catch {
    // The first Deno 2.4 and Bun 1.2 cannot.
  }
}

/** Evaluates an expression in Node's own realm, which is not that of Jest's sandbox. */
export function outsideSandbox<T>(expression: string, filename?: string): T {
  return builtin("node:vm").runInThisContext(expression, { filename });
}

let real: NodeJS.Process | undefined;

/** The real `process`. Jest gives its sandbox a copy. */
export function realProcess(): NodeJS.Process {
  if (!process.getBuiltinModule || process.getBuiltinModule instanceof globalThis.Function) return process;
  real ??= outsideSandbox<NodeJS.Process>("process");
  return real;
}
