// An early value is one that was set in Jest's sandbox before the setup ran, as by a preset's setup file. Mostly it shows
// as a difference from the real environment, of which the sandbox's is a copy.
//
// But the real environment may still have a leftover of the last test file's config. A setup file that only gives a
// default has then done nothing, and one that adds to the variable has added to the leftover. For such a variable, the
// early value is what the same setup files gave it when there was no leftover.
import type { Changes, Environment, Host } from "../../host/host.ts";
import { setupFilesSoFar } from "../../host/setup_files.ts";
import { namesThatDiffer, valueIn } from "../../host/snapshot.ts";
import { undoJournal, workerMap } from "../../host/worker_memory.ts";

function mayComeFrom(leftover: string | undefined, value: string | undefined): boolean {
  if (!leftover || value === undefined) return value === leftover;
  return value.includes(leftover);
}

/** To be called before the last test file's values are taken back. */
export function findEarlyValues(host: Host, outerEnv: Environment): Changes {
  const journal = undoJournal();
  // The next test file may be another project's, with other setup files.
  const remembered = workerMap(`set by ${setupFilesSoFar()}`);
  const real = outerEnv.snapshot();
  const sandbox = host.env.snapshot();

  const early = new Map<string, string | undefined>();
  for (const name of namesThatDiffer(real, sandbox)) early.set(name, valueIn(sandbox, name));

  for (const name of new Set([...early.keys(), ...remembered.keys()])) {
    const isLeftover = journal.has(name) && journal.get(name) !== valueIn(real, name);
    if (isLeftover) {
      const isMasked = remembered.has(name) && mayComeFrom(valueIn(real, name), valueIn(sandbox, name));
      if (isMasked) early.set(name, remembered.get(name));
    } else if (early.has(name)) {
      remembered.set(name, early.get(name));
    } else {
      remembered.delete(name);
    }
  }
  return early;
}
