// Playwright Test loads its config, and so the setup, in its main process and in each worker. The first is a plain script.
// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import type { Host } from "../host/host.ts";
import { packageOf } from "../host/paths.ts";
import { createContext, type DetectedRunner, programPath, runOfWorker, type Session } from "./adapter.ts";
import { CATALOG, workerIdFrom } from "./catalog.ts";

interface Message {
  readonly params?: { readonly method?: string; readonly params?: { readonly testId?: string } };
}

type Send = (message: Message, ...rest: unknown[]) => boolean;

/**
 * Patches `process.send`. A config can add no hook, but a worker tells its parent of each test before the first hook of
 * its file, and after its last. A test's id starts with that of the file.
 */
function patchSend(send: Send, { checkFile, excuseEarlierFiles }: Session): void {
  let checked: string | undefined;
  process.send = (message: Message, ...rest: unknown[]): boolean => {
    const method = message?.params?.method;
    if (method === "testBegin") {
      const file = message.params?.params?.testId?.split("-")[0];
      if (file !== checked) checkFile?.();
      checked = file;
    }
    if (method === "done") {
      // Some of the same file's tests can come again, as another batch.
      checked = undefined;
      excuseEarlierFiles?.();
    }
    return send.call(process, message, ...rest);
  };
}

function attach(session: Session): void {
  const { leakGuard, fileGuard, checkFile, warn, warnOfLoss } = session;
  if (leakGuard || fileGuard) {
    warn('Playwright Test has no place for the leak guard, so leaks go unseen. Use withEnv(), or remove "leaks".');
  }
  if (!checkFile) return;
  if (!process.send) return warnOfLoss("checkFile", "Playwright Test");
  patchSend(process.send as Send, session);
}

export function detectPlaywright(host: Host): DetectedRunner | undefined {
  // A process that a test starts has the variable too, but another program.
  if (!packageOf(programPath())?.includes("playwright")) return undefined;
  const workerId = workerIdFrom(host.env, CATALOG.playwright);
  if (!workerId) return undefined;
  return { context: createContext(host, { run: runOfWorker(host, process.ppid), workerId, isWorker: true }), attach };
}
