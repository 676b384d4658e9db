// Mocha shows a setup no sign of itself. So every plain script offers it root hooks, which only Mocha looks for.
import { sharedState } from "../../base/shared_state.ts";
import { realProcess } from "../../host/builtin.ts";
import type { Host } from "../../host/host.ts";
import { IS_DENO } from "../../host/runtime.ts";
import { CATALOG, workerIdFrom } from "../../run/catalog.ts";
import { ONE_CONFIG_A_RUN, type Session } from "../adapter.ts";
import { descendsFromTest, prepareForChildren } from "../started_by_test.ts";
import { reportEndsOfFiles } from "./files.ts";
import { filesOf, type HookContext, type HookFunction, rootOf, type Suite } from "./suite.ts";
import { reportTests } from "./tests.ts";

/** The setup can be imported twice, and Mocha may take the hooks from either. */
function offered(): { rootHooks?: object } {
  return sharedState("mocha", () => ({}));
}

type AddHook = (hook: HookFunction) => void;

/** Such a worker must throw its errors. If it exits, `mocha --parallel` can end with the code 0. */
export function isMochaWorker(host: Host): boolean {
  return workerIdFrom(host.env, CATALOG.mocha) !== undefined && !descendsFromTest(host);
}

/**
 * Patches the root's list of `after` hooks if `step` throws, since Mocha would still run them
 * (https://github.com/mochajs/mocha/blob/main/lib/runner.js). It can go once a hook can end a worker's file.
 */
function dropLastHooksIfThrows(root: Suite, step: () => void): void {
  try {
    step();
  } catch (error) {
    root.getHooks("afterAll").splice(0);
    throw error;
  }
}

const HOOKS_NOT_TAKEN = "Mocha has not taken testenv's hooks. Pass --require @testenv/core/setup to mocha itself. " +
  'If a file of your own imports the setup, add: export { mochaHooks } from "@testenv/core/setup";';

/** The globals of Mocha's two usual interfaces that no other runner has. They are there once it has loaded a file. */
function hasMochaGlobals(): boolean {
  return "xspecify" in globalThis || "suiteTeardown" in globalThis;
}

/**
 * Adds `hook` through Mocha's globals, for a Mocha that does not take our root hooks. It then comes after the user's
 * own. The only sign that Mocha is about to run is that it listens for uncaught exceptions. It gives the function that
 * calls this off.
 */
function addHookAsMochaStarts(hook: HookFunction): () => void {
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
  const { events } = session;
  /** A program can run the same suites a second time. */
  const endsOfRuns = new WeakMap<Suite, (() => void) | undefined>();

  function startFiles(root: Suite, then: (() => void) | undefined): void {
    dropLastHooksIfThrows(root, () => {
      for (const path of new Set(filesOf(root))) {
        events.fileStarts?.({ path, isLoaded: true, wayOut: ONE_CONFIG_A_RUN });
      }
      then?.();
    });
  }

  /** The user's hooks have run by now, so what they have set cannot be told from what the files have. */
  function beforeAllWithoutHooks(this: HookContext): void {
    startFiles(rootOf(this.test.parent), events.runStarts);
    events.cannotShow?.("tests", HOOKS_NOT_TAKEN);
    events.cannotShow?.("fileLoaded", HOOKS_NOT_TAKEN);
  }
  // Under Deno this loads Node's modules, which is too slow to do for every script.
  const isWorthWaiting = !IS_DENO || Deno.mainModule?.includes("mocha");
  const callOffFallback = isWorthWaiting ? addHookAsMochaStarts(beforeAllWithoutHooks) : undefined;

  function beforeAll(this: HookContext): void {
    const root = this.test.parent;
    onMocha?.();
    prepareForChildren(session);
    startFiles(root, events.fileLoaded);
    if (endsOfRuns.has(root)) return;
    if (events.testStarts) reportTests(events, root);
    endsOfRuns.set(root, events.setupFilesEnded && reportEndsOfFiles(events, root));
  }

  function afterAll(this: HookContext): void {
    const endLastFile = endsOfRuns.get(this.test.parent);
    if (endLastFile) endLastFile();
    else events.fileEnded?.({ path: undefined, sharedWith: "later files" });
  }

  offered().rootHooks = {
    // Mocha reads this as it takes the hooks. It runs none of them if it has no test to run.
    get beforeAll() {
      callOffFallback?.();
      return beforeAll;
    },
    afterAll,
  };
}

export function mochaRootHooks(): object | undefined {
  return offered().rootHooks;
}
