// Mocha shows a setup no sign of itself. So every plain script offers it root hooks, which only Mocha looks for.
import { guardsAgainstLeaks } from "../../apply/state.ts";
import { sharedState } from "../../base/shared_state.ts";
import { realProcess } from "../../host/builtin.ts";
import type { Host } from "../../host/host.ts";
import { IS_DENO } from "../../host/runtime.ts";
import type { Session } from "../adapter.ts";
import { CATALOG, workerIdFrom } from "../catalog.ts";
import { descendsFromTest, prepareForChildren } from "../node_test/started_by_test.ts";
import { fileAdmitter, ONE_CONFIG_A_RUN } from "../next_file.ts";
import { guardAgainstLeaks } from "./leaks.ts";
import type { Runnable } from "./runner.ts";

/** The setup can be imported twice, and Mocha may take the hooks from either. */
function offered(): { rootHooks?: object } {
  return sharedState("mocha", () => ({}));
}

interface Suite extends Runnable {
  readonly parent?: Suite;
  readonly suites: readonly Suite[];
  readonly tests: readonly Runnable[];
  getHooks?(type: "afterAll"): object[];
}

interface HookContext {
  readonly test: { readonly parent: Suite };
}

type AddHook = (hook: (this: HookContext) => void) => void;

/** Such a worker must throw its errors. If it exits, `mocha --parallel` can end with the code 0. */
export function isMochaWorker(host: Host): boolean {
  return workerIdFrom(host.env, CATALOG.mocha) !== undefined && !descendsFromTest(host);
}

function filesOf({ tests, suites }: Suite): string[] {
  return [...tests.flatMap(({ file }) => file ?? []), ...suites.flatMap(filesOf)];
}

function rootOf(suite: Suite): Suite {
  return suite.parent ? rootOf(suite.parent) : suite;
}

/** After a hook that throws, Mocha would still run the top-level `after` hooks. */
function checkFileOrDropHooks(rootSuite: Suite, check: () => void): void {
  try {
    check();
  } catch (error) {
    rootSuite.getHooks?.("afterAll").splice(0);
    throw error;
  }
}

const HOOKS_NOT_TAKEN = "Mocha has not taken testenv's hooks, so there is no leak guard, and no check of what the " +
  "test files do to the environment. Pass --require @testenv/core/setup to mocha itself. If a file of your own " +
  'imports the setup, add: export { mochaHooks } from "@testenv/core/setup";';

/** The globals of Mocha's two usual interfaces that no other runner has. They are there once it has loaded a file. */
function hasMochaGlobals(): boolean {
  return "xspecify" in globalThis || "suiteTeardown" in globalThis;
}

/**
 * Adds `hook` through Mocha's globals, for a Mocha that does not take our root hooks. It then comes after the user's
 * own. The only sign that Mocha is about to run is that it listens for uncaught exceptions. It gives the function that
 * calls this off.
 */
function addHookAsMochaStarts(hook: (this: HookContext) => void): () => void {
  const real = realProcess();
  function onListener(event: string | symbol): void {
    if (event !== "uncaughtException" || !hasMochaGlobals()) return;
    const { before, suiteSetup } = globalThis as { before?: AddHook; suiteSetup?: AddHook };
    (suiteSetup ?? before)?.(hook);
  }
  real.on("newListener", onListener);
  return () => real.off("newListener", onListener);
}

/** `onMocha` is called if Mocha does run the hooks. It does so in a process that runs tests, once its files have loaded. */
export function offerMochaHooks(session: Session, onMocha?: () => void): void {
  let endGuarding: ((hook: object) => void) | undefined;
  const admitFile = fileAdmitter(session, ONE_CONFIG_A_RUN);

  function checkFiles(rootSuite: Suite, checkEnvironment: (() => void) | undefined): void {
    checkFileOrDropHooks(rootSuite, () => {
      for (const file of new Set(filesOf(rootSuite))) admitFile(file);
      checkEnvironment?.();
    });
  }

  /** The user's hooks have run by now, and what they set is their own. So the guards are left out. */
  function beforeAllWithoutHooks(this: HookContext): void {
    checkFiles(rootOf(this.test.parent), session.checkStart);
    const { rules } = session.state;
    if (rules.guards.length > 0 || guardsAgainstLeaks(rules)) session.warn(HOOKS_NOT_TAKEN);
  }
  // Under Deno this loads Node's modules, which is too slow to do for every script.
  const isWorthWaiting = !IS_DENO || session.checkFile !== undefined || guardsAgainstLeaks(session.state.rules);
  const callOffFallback = isWorthWaiting ? addHookAsMochaStarts(beforeAllWithoutHooks) : undefined;

  function beforeAll(this: HookContext): void {
    onMocha?.();
    prepareForChildren(session);
    checkFiles(this.test.parent, session.checkFile);
    if (session.leakGuard || session.fileGuard) endGuarding = guardAgainstLeaks(session, this.test);
  }

  offered().rootHooks = {
    // Mocha reads this as it takes the hooks. It runs none of them if it has no test to run.
    get beforeAll() {
      callOffFallback?.();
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
