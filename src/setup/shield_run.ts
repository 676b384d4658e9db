import { writtenBySetup } from "../host/autoload.ts";
import { patchBunSpawn } from "../host/bun_spawn.ts";
import { patchBunWorker } from "../host/bun_worker.ts";
import { type Host, write } from "../host/host.ts";
import { IS_BUN } from "../host/runtime.ts";
import { changesForChildren, filesForChildren, PRELOAD_URL } from "../shield/children.ts";
import { raiseShield } from "../shield/shield.ts";
import type { Shield } from "../shield/types.ts";

/** Shields the project's env files in this process and in what it starts. It gives what `raiseShield` gives. */
export function shieldRun(host: Host, shield: Shield | undefined): (() => void) | undefined {
  const changes = changesForChildren(host, shield);
  if (IS_BUN && shield?.reachesChildren) {
    patchBunSpawn("testenv's variables");
    patchBunWorker(PRELOAD_URL);
    for (const name of changes.keys()) writtenBySetup().add(name);
  }
  write(host, changes);
  return raiseShield(host, shield);
}

/** For a thread or a process that a test has started with the setup. Node gives a thread no new NODE_OPTIONS. */
export function shieldAsInParent(host: Host): void {
  raiseShield(host, { files: filesForChildren(host) });
}
