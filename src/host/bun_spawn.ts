// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { sharedState } from "../base/shared_state.ts";
import { unwatched, watching } from "./watcher.ts";

type Options = { readonly env?: object } | undefined;
type Spawn = (command: object, options?: Options) => unknown;

/**
 * Without `env`, `Bun.spawn` gives a child the environment that the process started with, and so does `execSync` in
 * Bun 1.2 and 1.3. This makes them give `process.env`.
 */
export function makeBunSpawnFollow(): void {
  const { Bun } = globalThis as unknown as { Bun: Record<"spawn" | "spawnSync", Spawn> };
  const follow = (spawn: Spawn): Spawn => (command, options) => {
    const given = Array.isArray(command) ? options : command as Options;
    if (given?.env) return spawn(command, options);
    watching.watcher?.spawn();
    const withEnv = { ...given, env: unwatched(() => ({ ...process.env })) };
    return Array.isArray(command) ? spawn(command, withEnv) : spawn(withEnv);
  };
  sharedState("spawn", () => Object.assign(Bun, { spawn: follow(Bun.spawn), spawnSync: follow(Bun.spawnSync) }));
}
