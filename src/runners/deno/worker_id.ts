// Deno gives its test files no ids, and seldom lets them write a file. But they share one environment, so each claims
// the lowest free id there.
import type { Environment } from "../../host/host.ts";
import { agree } from "../../run/agree.ts";
import { randomTag } from "../../run/run.ts";

/** Each variable by which the files of one process tell each other something starts with this, and then has its id. */
export const FILES_PREFIX = "TESTENV_FILES_";

export interface ClaimedId {
  readonly workerId: number;
  release(): void;
}

/** A claim cannot be taken back and made anew in one step. So each release starts a new round, with its own variable. */
function claim(env: Environment, slot: string): (() => void) | undefined {
  const tag = randomTag();
  while (true) {
    const round = Number(env.get(slot) ?? 0);
    const name = `${slot}_${round}`;
    const winner = agree({ env }, name, tag);
    if (Number(env.get(slot) ?? 0) !== round) continue;
    if (winner !== tag) return undefined;
    return () => {
      env.set(slot, String(round + 1));
      for (const each of [name, `${name}_LAST`, `${name}_DOOR`]) env.set(each, undefined);
    };
  }
}

/** `env` is the environment of the process, and not that of one file. */
export function claimWorkerId(env: Environment, pid: number): ClaimedId {
  for (let workerId = 1;; workerId++) {
    const release = claim(env, `${FILES_PREFIX}${pid}_${workerId}`);
    if (release) return { workerId, release };
  }
}
