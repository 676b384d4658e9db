import type { Host } from "../host/host.ts";
import { sleep } from "../host/io.ts";

/**
 * Gives every thread that shares an environment the same one of their proposals, and leaves it in the variable `name`.
 * It is Lamport's splitter, which at most one thread wins. Where none does, the last proposal counts.
 */
export function agree({ env }: Host, name: string, proposal: string): string {
  const last = `${name}_LAST`, door = `${name}_DOOR`;
  if (env.get(name)) return env.get(name)!;
  env.set(last, proposal);
  if (!env.get(door)) {
    env.set(door, "1");
    if (env.get(last) === proposal) env.set(name, proposal);
  }
  for (let waited = 0; !env.get(name); waited++) {
    if (waited < 250) sleep(1);
    else env.set(name, env.get(last));
  }
  return env.get(name)!;
}
