import type { Rules } from "../../apply/state.ts";
import type { Host } from "../../host/host.ts";
import { FileGuard } from "../../watch/leaks/file_guard.ts";
import { LeakGuard } from "../../watch/leaks/test_guard.ts";
import { WatchedEnv } from "../../watch/leaks/watched_env.ts";

/** The guards that the option `leaks` asks for. */
export function createLeakGuards(
  host: Host,
  { leaks: { tests, files }, mayLeak }: Rules,
  warn: (message: string) => void,
): { leakGuard?: LeakGuard; fileGuard?: FileGuard } {
  const env = new WatchedEnv(host, mayLeak, warn);
  return {
    leakGuard: tests === "ignore" ? undefined : new LeakGuard(env, tests === "error", warn),
    fileGuard: files === "ignore" ? undefined : new FileGuard(env, files === "error"),
  };
}
