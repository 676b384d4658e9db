// Playwright Test loads its config, and so the setup, in its main process and in each worker. The first is a plain script.
// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { TestEnvError } from "../base/error.ts";
import { builtin } from "../host/builtin.ts";
import type { Host } from "../host/host.ts";
import { packageOf } from "../host/paths.ts";
import { createContext, type DetectedRunner, programPath, runOfWorker, type Session } from "./adapter.ts";
import { CATALOG, workerIdFrom } from "./catalog.ts";
import { fileAdmitter, ONE_CONFIG_A_RUN } from "./next_file.ts";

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
 * its file, and after its last. A test's id starts with that of the file.
 */
function patchSend(send: Send, beginFile: () => void, endFile: (() => void) | undefined): void {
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
      checked = undefined;
      endFile?.();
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

function attach(session: Session): void {
  const { leakGuard, fileGuard, checkFile, excuseEarlierFiles, warn } = session;
  if (leakGuard || fileGuard) {
    warn('Playwright Test has no place for the leak guard, so leaks go unseen. Use withEnv(), or remove "leaks".');
  }
  const testModule = findTestModule();
  if (!process.send || !testModule) throw new TestEnvError(NO_TEST_FILE);
  const admitFile = fileAdmitter(session, ONE_CONFIG_A_RUN);
  const beginFile = (): void => {
    admitFile(testModule.test.info().file);
    checkFile?.();
  };
  patchSend(process.send as Send, beginFile, excuseEarlierFiles);
}

/** A reporter may drop what a worker prints. This is the message by which a worker fails the tests that it has left. */
function reportError(text: string): void {
  const event = { method: "done", params: { fatalErrors: [{ message: text }], skipTestsDueToSetupFailure: [] } };
  process.send?.({ method: "__dispatch__", params: event });
}

export function detectPlaywright(host: Host): DetectedRunner | undefined {
  // A process that a test starts has the variable too, but another program.
  if (!packageOf(programPath())?.includes("playwright")) return undefined;
  const workerId = workerIdFrom(host.env, CATALOG.playwright);
  if (!workerId) return undefined;
  const run = runOfWorker(host, process.ppid);
  return { context: createContext(host, { run, workerId, isWorker: true, reportError }), attach };
}
