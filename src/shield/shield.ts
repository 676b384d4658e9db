// Keeps the conflicting lines of the project's env files from every other reader in this process.
import { sharedState } from "../base/shared_state.ts";
import { builtin, outsideSandbox, realProcess } from "../host/builtin.ts";
import type { Host } from "../host/host.ts";
import { keptByWorker } from "../host/worker_memory.ts";
import { IS_DENO } from "../host/runtime.ts";
import { shieldFiles } from "./program/install.ts";
import { programText } from "./program_text.ts";
import type { Shield, ShieldedFile, ShieldState, Variables } from "./types.ts";

/** The files that are shielded in this process now. */
export function shieldedFiles(): readonly ShieldedFile[] {
  // Under Deno, the first use of `process` is slow.
  if (IS_DENO && !sharedState("shield", () => ({ isUp: false })).isUp) return [];
  const state: ShieldState | undefined = Reflect.get(realProcess(), Symbol.for("testenv.shield"));
  return state?.files ?? [];
}

/** The wrappers outlive Jest's sandbox, and must hold on to nothing of it. */
function shieldFromSandbox(files: readonly ShieldedFile[], variables: Variables): () => void {
  const shield = keptByWorker("shield program", () => outsideSandbox<typeof shieldFiles>(programText(shieldFiles)));
  const copy = outsideSandbox<JSON>("JSON").parse(JSON.stringify(files));
  return shield(realProcess().getBuiltinModule, copy, variables);
}

/**
 * Shields these files in the place of any earlier ones. With none it installs nothing. Otherwise it gives the function
 * to call when a test file is over, which mends a write that no wrapper has seen.
 */
export function raiseShield(host: Host, { files }: Pick<Shield, "files"> = { files: [] }): (() => void) | undefined {
  if (files.length === 0 && shieldedFiles().length === 0) return undefined;
  const kept = sharedState<{ isUp: boolean; variables?: Variables }>("shield", () => ({ isUp: false }));
  const env = host.processEnv ?? host.env;
  function set(name: string, value: string | undefined): void {
    env.set(name, value);
    host.outerEnv?.set(name, value);
  }
  kept.isUp = true;
  kept.variables = { get: (name) => env.allows(name) ? env.get(name) : undefined, set };
  return host.outerEnv ? shieldFromSandbox(files, kept.variables) : shieldFiles(builtin, files, kept.variables);
}

/** Both at once. For a file that both have, the later one counts. */
export function joinShields(earlier: Shield | undefined, later: Shield | undefined): Shield | undefined {
  if (!earlier || !later) return earlier ?? later;
  const others = earlier.files.filter(({ path }) => !later.files.some((file) => file.path === path));
  return { files: [...others, ...later.files], reachesChildren: earlier.reachesChildren || later.reachesChildren };
}
