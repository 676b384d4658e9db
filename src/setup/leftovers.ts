// Some workers give the next test file all that the last one has left in the environment. That stays, as it would without
// testenv, except where the config has a say in it. But the next setup does not see it, so no template follows it.
import { lastSetup } from "../apply/last_setup.ts";
import type { AppliedState } from "../apply/state.ts";
import { removedBy } from "../apply/removed_by.ts";
import type { Changes, Host } from "../host/host.ts";
import { namesThatDiffer, type Snapshot, valueIn } from "../host/snapshot.ts";
import { undoJournal, workerMap } from "../host/worker_memory.ts";

/** To be called when a test file is over. `atSetup` is the environment as its setup saw and left it. */
export function noteLeftovers(host: Host, atSetup: Snapshot): void {
  const now = host.env.snapshot();
  const leftovers = workerMap("leftovers");
  leftovers.clear();
  for (const name of namesThatDiffer(atSetup, now)) {
    if (!undoJournal().has(name)) {
      leftovers.set(name, JSON.stringify({ before: atSetup[name], left: valueIn(now, name) }));
    }
  }
}

/** The values that the leftovers of earlier files have replaced. A setup file may have set another for this very file. */
export function beforeLeftovers({ env }: Host): Changes {
  const values = new Map<string, string | undefined>();
  for (const [name, noted] of workerMap("leftovers")) {
    const { before, left } = JSON.parse(noted!);
    if (env.get(name) === left) values.set(name, before);
  }
  return values;
}

/** Those of `before` that must be written back: what the config sets or keeps, and what a new config takes away. */
export function leftoversToTakeBack(host: Host, before: Changes, state: AppliedState): Changes {
  const isNewConfig = lastSetup().state?.configId !== state.configId;
  const named = [...state.rules.kept, ...state.variables.map(({ name }) => name)];
  const isRemoved = removedBy(host, state, []);
  return new Map([...before].filter(([name]) => named.includes(name) || (isNewConfig && isRemoved(name))));
}
