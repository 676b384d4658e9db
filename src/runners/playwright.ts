// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { idFrom, type Runner, scriptPath, type Session, SETUP } from "./runner.ts";

type Message = { readonly params?: { readonly method?: string; readonly params?: { readonly testId?: string } } };

/** A config can add no hook. But a worker tells its parent of each test, before the first hook of its file. */
function attach({ guard, checkFile, warn }: Session): void {
  if (guard) {
    warn('Playwright Test has no place for the leak guard, so leaks go unseen. Use withEnv(), or remove "leaks".');
  }
  const send = process.send?.bind(process) as ((...args: unknown[]) => boolean) | undefined;
  if (!checkFile || !send) return;
  let checked: string | undefined;
  process.send = (message: Message, ...rest: unknown[]): boolean => {
    const file = message?.params?.method === "testBegin" ? message.params.params?.testId?.split("-")[0] : checked;
    if (file !== checked) checkFile();
    checked = file;
    return send(message, ...rest);
  };
}

export const playwright: Runner = {
  name: "Playwright Test",
  packages: ["playwright", "playwright-core", "@playwright/*"],
  needs: ["TEST_PARALLEL_INDEX", "TEST_WORKER_INDEX", "PW_*", "PWTEST_*", "PLAYWRIGHT_*"],
  workerId: (env) => idFrom(env, "TEST_PARALLEL_INDEX", 0),
  detect({ env }) {
    if (!/node_modules.(\.bin.|@)?playwright/.test(scriptPath())) return undefined;
    // The main process loads the config first, and runs no test.
    const workerId = playwright.workerId!(env);
    return workerId ? { workerId, attach } : {};
  },
  wiring: {
    command: /\bplaywright test\b/,
    package: "@playwright/test",
    configs: ["playwright.config.*"],
    configFlags: ["--config", "-c"],
    lines: (isCommonJs) => [`${isCommonJs ? `require("${SETUP}")` : `import "${SETUP}"`}; // as its first line`],
    starter: ["playwright.config.mjs", `import "${SETUP}";\n\nexport default {};\n`],
    run: "playwright test",
  },
};
