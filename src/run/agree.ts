import type { Host } from "../host/host.ts";
import { sleep } from "../host/io.ts";

const MOST_MILLISECONDS = 250;

/**
 * Gives every thread that shares an environment the same one of their proposals, and leaves it in the variable `name`.
 * It is Lamport's splitter, which at most one thread wins. Where none does, the last proposal counts.
 */
export function agree({ env }: Pick<Host, "env">, name: string, proposal: string): string {
  const agreed = env.get(name);
  if (agreed) return agreed;

  const last = `${name}_LAST`;
  const door = `${name}_DOOR`;
  env.set(last, proposal);
  if (!env.get(door)) {
    env.set(door, "1");
    if (env.get(last) === proposal) env.set(name, proposal);
  }

  for (let waited = 0; !env.get(name) && waited < MOST_MILLISECONDS; waited++) sleep(1);
  if (!env.get(name)) env.set(name, env.get(last) ?? proposal);
  return env.get(name)!;
}
