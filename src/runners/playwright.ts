// Playwright Test loads its config, and so the setup, in its main process and in each worker. The first is a plain script.
// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { TestEnvError } from "../base/error.ts";
import { builtin } from "../host/builtin.ts";
import type { Host } from "../host/host.ts";
import { packageOf } from "../host/paths.ts";
import { CATALOG, workerIdFrom } from "../run/catalog.ts";
import {
  createContext,
  type DetectedRunner,
  ONE_CONFIG_A_RUN,
  programPath,
  runOfWorker,
  type Session,
} from "./adapter.ts";

const NO_TEST_FILE =
  "Cannot check the test files: this version of Playwright Test does not show which one is running. " +
  "Use a supported version, or put `testenv --` before the command in the place of the setup.";

interface Message {
  readonly params?: { readonly method?: string; readonly params?: { readonly testId?: string } };
}

interface TestModule {
  readonly test: { info(): { readonly file: string } };
}

type Send = (message: Message, ...rest: unknown[]) => boolean;

/**
 * Patches `process.send`. A config can add no hook, but a worker tells its parent of each test before the first hook of
 * its file, and after its last. A test's id starts with that of the file. It can go once a config can add a hook
 * (https://github.com/microsoft/playwright/issues/9468).
 */
function patchSend(send: Send, beginFile: () => void, endFile: () => void): void {
  let checked: string | undefined;
  process.send = (message: Message, ...rest: unknown[]): boolean => {
    const method = message?.params?.method;
    if (method === "testBegin") {
      const file = message.params?.params?.testId?.split("-")[0];
      if (file !== checked) beginFile();
      checked = file;
    }
    if (method === "done") {
      // Some of the same file's tests can come again, as another batch.
      if (checked) endFile();
      checked = undefined;
    }
    return send.call(process, message, ...rest);
  };
}

/** The worker's own `playwright/test`, which tells the running test's file. */
function findTestModule(): TestModule | undefined {
  try {
    return builtin("node:module").createRequire(programPath())("playwright/test");
  } catch {
    return undefined;
  }
}

function attach({ events }: Session): void {
  events.cannotShow?.("tests", 'Playwright Test has no place for it. Use withEnv(), or remove "leaks".');
  const testModule = findTestModule();
  if (!process.send || !testModule) throw new TestEnvError(NO_TEST_FILE);
  let path: string | undefined;

  function startFile(): void {
    path = testModule!.test.info().file;
    events.fileStarts?.({ path, isLoaded: true, wayOut: ONE_CONFIG_A_RUN });
    events.fileLoaded?.();
  }
  patchSend(process.send as Send, startFile, () => events.fileEnded?.({ path, sharedWith: "later files" }));
}

/** A reporter may drop what a worker prints. This is the message by which a worker fails the tests that it has left. */
function reportError(text: string): void {
  const event = { method: "done", params: { fatalErrors: [{ message: text }], skipTestsDueToSetupFailure: [] } };
  process.send?.({ method: "__dispatch__", params: event });
}

export function detectPlaywright(host: Host): DetectedRunner | undefined {
  const workerId = workerIdFrom(host.env, CATALOG.playwright);
  // A process that a test starts has the variable too, but another program.
  if (!workerId || !packageOf(programPath())?.includes("playwright")) return undefined;
  const run = runOfWorker(host, process.ppid);
  const context = createContext(host, { run, workerId, isWorker: true, reportError });
  return { context, servesManyFiles: true, attach };
}
