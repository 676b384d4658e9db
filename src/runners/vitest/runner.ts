// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { TestEnvError } from "../../base/error.ts";
import type { Host } from "../../host/host.ts";
import { failOnLeak } from "../../watch/leak_guard.ts";
import { idFrom, type Place, type Runner, scriptsNamed } from "../runner.ts";

type Hook = (context: { onTestFinished(listener: () => void): void }) => void;

// An import of "vitest" would need a setup module for Vitest alone, and the package to find Vitest.
interface Globals {
  readonly __vitest_worker__?: { readonly filepath?: string; readonly config: { readonly unstubEnvs?: boolean } };
  readonly __vitest_index__: {
    beforeEach(hook: Hook): void;
    readonly TestRunner?: { getCurrentSuite?(): { on(name: "beforeEach", hook: Hook): void } };
    readonly vi: { unstubAllEnvs(): void };
  };
}

/** What Vitest sets in each worker for `import.meta.env`. */
const VARIABLES = ["MODE", "BASE_URL", "DEV", "PROD", "SSR", "TEST", "NODE_ENV"];

function detect({ env }: Host): Place | undefined {
  const { __vitest_worker__: worker, __vitest_index__: api } = globalThis as unknown as Globals;
  if (!worker) return undefined;
  return {
    testFile: worker.filepath,
    workerId: vitest.workerId!(env) ?? 1,
    overwrites: VARIABLES,
    // With isolate: false, the next file has the same globals and needs its hooks all the same.
    sandbox: { worker: process, keepsGlobals: true },
    beforeTimeZoneChange() {
      if (process.getBuiltinModule("node:worker_threads").isMainThread) return;
      throw new TestEnvError(
        'Cannot set "TZ": a thread has the time zone of the main process. Use pool: "forks", or set TZ in the ' +
          "config beside Vitest's and add the plugin from @testenv/core/vitest.",
      );
    },
    attach({ guard }) {
      if (!guard) return;
      // Vitest reads this parameter to find fixtures, so it must be destructured.
      const hook: Hook = ({ onTestFinished }) => {
        const end = guard.begin();
        onTestFinished(() => {
          // Vitest would do this only as the next test starts.
          if (worker.config.unstubEnvs) api.vi.unstubAllEnvs();
          failOnLeak(end);
        });
      };
      // The public beforeEach starts automatic fixtures first, and what they set would be put back after they undid it.
      const suite = api.TestRunner?.getCurrentSuite?.();
      if (suite) suite.on("beforeEach", hook);
      else api.beforeEach(hook);
    },
  };
}

const IMPORT = 'import testenv from "@testenv/core/vitest";';

export const vitest: Runner = {
  name: "Vitest",
  needs: ["VITEST", "VITEST_MODE", "VITEST_POOL_ID", "VITEST_WORKER_ID", "VITEST_VM_POOL", "TINYPOOL_WORKER_ID"],
  sets: (env) => env.get("VITEST_WORKER_ID") && env.get("VITEST") ? VARIABLES : [],
  workerId: (env) => idFrom(env, "VITEST_POOL_ID"),
  detect,
  wiring: {
    command: /\bvitest\b/,
    configs: [...scriptsNamed("vitest.config"), ...scriptsNamed("vite.config")],
    line: () => `${IMPORT} then plugins: [testenv()]`,
    starter: ["vitest.config.mjs", `${IMPORT}\n\nexport default { plugins: [testenv()] };\n`],
  },
};
