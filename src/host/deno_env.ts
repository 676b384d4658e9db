// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { TestEnvError } from "../base/error.ts";
import { sharedState } from "../base/shared_state.ts";
import { printable, quote } from "../base/text.ts";
import { builtin } from "./builtin.ts";
import type { Environment } from "./host.ts";
import { environmentOf } from "./process_env.ts";

export function isRefusal(error: unknown): boolean {
  return (error as Error).name === "NotCapable";
}

/** A copy of `Deno.env` from before any test ran, so that a test's stub of one of its methods is never called. */
export function unstubbedDenoEnv(): Deno.Env {
  return sharedState("Deno.env", () => ({ ...Deno.env }));
}

function refusalOf(name: string | undefined): TestEnvError {
  if (name === undefined) {
    return new TestEnvError(
      "Cannot use the whole environment, which a config with inherit, leaks or a * in a name needs: Deno does not allow it. " +
        "Pass --allow-env, and no --ignore-env.",
    );
  }
  const item = name.startsWith("TESTENV_") ? "TESTENV_*" : printable(name);
  return new TestEnvError(
    `Cannot use ${quote(name)}: Deno does not allow it. Pass --allow-env, or add ${item} to its list, ` +
      "and no --ignore-env.",
  );
}

export function denoEnvironment(env: Deno.Env = unstubbedDenoEnv()): Environment {
  const query = Deno.permissions.querySync.bind(Deno.permissions);
  // Deno keeps this object up to date when a test revokes the permission.
  const whole = query({ name: "env" });

  function allows(variable?: string): boolean {
    if (whole.state === "granted" && !whole.partial) return true;
    const status = query({ name: "env", variable });
    return status.state === "granted" && !status.partial;
  }

  function guarded<T>(variable: string | undefined, use: () => T): T {
    // Under --ignore-env nothing throws: reads find nothing and writes are lost. Only the query tells.
    if (!allows(variable) && query({ name: "env", variable }).state === "denied") throw refusalOf(variable);
    try {
      return use();
    } catch (error) {
      throw isRefusal(error) ? refusalOf(variable) : error;
    }
  }

  return {
    allows,
    get: (name) => guarded(name, () => env.get(name)),
    set: (name, value) => guarded(name, () => value === undefined ? env.delete(name) : env.set(name, value)),
    names: () => guarded(undefined, () => Object.keys(env.toObject())),
    snapshot: () => guarded(undefined, () => env.toObject()),
  };
}

/** Deno's own function is not documented, but it spares the 25 ms that `builtin` takes at its first call. */
function findIsProxy(): (value: unknown) => boolean {
  const internals = Reflect.get(Deno, Reflect.get(Deno, "internal"));
  return internals?.core?.isProxy ?? ((value) => builtin("node:util").types.isProxy(value));
}

/** A thread of node:worker_threads, as in Vitest's pool, has its own `process.env`, which `Deno.env` does not reach. */
export function isThreadWithOwnEnv(): boolean {
  const isThread = Deno.mainModule === undefined;
  return isThread && !findIsProxy()(process.env);
}

/**
 * `process.env`, in whose place a test can put a copy. Deno's own is a proxy that calls `Deno.env`, stubs included, so
 * `real` stands in for that. Nothing is looked at until it is used: the first use of `process` takes Deno 25 ms.
 */
export function processEnvOnDeno(real: Environment): Environment {
  const isProxy = findIsProxy();
  function current(): Environment {
    const isDenos = isProxy(process.env);
    return isDenos ? real : environmentOf(process);
  }
  return {
    allows: (name) => current().allows(name),
    get: (name) => current().get(name),
    set: (name, value) => current().set(name, value),
    names: () => current().names(),
    snapshot: () => current().snapshot(),
  };
}
