// Mocha shows a setup no sign of itself. So every plain script offers it root hooks, which only Mocha looks for.
import { sharedState } from "../../base/shared_state.ts";
import type { Host } from "../../host/host.ts";
import type { Session } from "../adapter.ts";
import { CATALOG, workerIdFrom } from "../catalog.ts";
import { descendsFromTest, prepareForChildren } from "../node_test/started_by_test.ts";
import { guardAgainstLeaks } from "./leaks.ts";
import type { Runnable } from "./runner.ts";

/** The setup can be imported twice, and Mocha may take the hooks from either. */
function offered(): { rootHooks?: object } {
  return sharedState("mocha", () => ({}));
}

interface Suite extends Runnable {
  getHooks?(type: "afterAll"): object[];
}

/** Such a worker must throw its errors. If it exits, `mocha --parallel` can end with the code 0. */
export function isMochaWorker(host: Host): boolean {
  return workerIdFrom(host.env, CATALOG.mocha) !== undefined && !descendsFromTest(host);
}

/** After a hook that throws, Mocha would still run the top-level `after` hooks. */
function checkFileOrDropHooks({ checkFile }: Session, rootSuite: Suite): void {
  try {
    checkFile?.();
  } catch (error) {
    rootSuite.getHooks?.("afterAll").splice(0);
    throw error;
  }
}

const HOOKS_NOT_TAKEN = "Mocha has not taken testenv's hooks, so there was no leak guard, and no check of what the " +
  "test files did to the environment. Pass --require @testenv/core/setup to mocha itself. If a file of your own " +
  'imports the setup, add: export { mochaHooks } from "@testenv/core/setup";';

/** The globals of Mocha's two usual interfaces that no other runner has. They are there once it has loaded a file. */
function hasMochaGlobals(): boolean {
  return "xspecify" in globalThis || "suiteTeardown" in globalThis;
}

/** Only at the end is it certain that Mocha has run without the hooks. It gives the function that calls this off. */
function warnAtExitIfMocha(session: Session): () => void {
  let isDue = true;
  session.host.onExit(() => {
    if (isDue && hasMochaGlobals()) session.warn(HOOKS_NOT_TAKEN);
  });
  return () => {
    isDue = false;
  };
}

/** `onMocha` is called if Mocha does run the hooks. It does so in a process that runs tests, once its files have loaded. */
export function offerMochaHooks(session: Session, onMocha?: () => void): void {
  let endGuarding: ((hook: object) => void) | undefined;
  const needsHooks = session.checkFile || session.leakGuard || session.fileGuard;
  const callOffWarning = needsHooks ? warnAtExitIfMocha(session) : undefined;

  function beforeAll(this: { readonly test: { readonly parent: Suite } }): void {
    onMocha?.();
    prepareForChildren(session);
    checkFileOrDropHooks(session, this.test.parent);
    if (session.leakGuard || session.fileGuard) endGuarding = guardAgainstLeaks(session, this.test);
  }

  offered().rootHooks = {
    // Mocha reads this as it takes the hooks. It runs none of them if it has no test to run.
    get beforeAll() {
      callOffWarning?.();
      return beforeAll;
    },
    afterAll(this: { readonly test: object }): void {
      endGuarding?.(this.test);
      // With --parallel, this worker may get another file.
      session.excuseEarlierFiles?.();
    },
  };
}

export function mochaRootHooks(): object | undefined {
  return offered().rootHooks;
}
