// Mocha shows a setup no sign of itself. So every plain script offers it root hooks, which only Mocha looks for.
import { sharedState } from "../base/shared_state.ts";
import { builtin } from "../host/builtin.ts";
import type { LeakGuard, TestWatch } from "../watch/leak_guard.ts";
import { programPath, type Session } from "./adapter.ts";
import { prepareForChildren } from "./node_test/started_by_test.ts";

interface MochaRunner {
  emit(event: string, ...args: unknown[]): boolean;
  fail(test: unknown, error: Error): void;
  hookUp(name: string, next: (...results: unknown[]) => void): void;
}

interface MochaModule {
  readonly Hook: new () => object;
  readonly Runner: { readonly prototype: MochaRunner };
}

/** The copy of Mocha that is running `hook`. */
function findMocha({ host }: Session, hook: unknown): MochaModule | undefined {
  for (const from of [programPath(), host.cwd()]) {
    try {
      const real = builtin("node:fs").realpathSync(from);
      const mocha: MochaModule = builtin("node:module").createRequire(`${real}/`)("mocha");
      if (hook instanceof mocha.Hook) return mocha;
    } catch {
      // It cannot be found from there.
    }
  }
  return undefined;
}

/**
 * Patches `emit` and `hookUp` of Mocha's `Runner`, and gives the function that takes the patch away. Mocha reports a
 * pass before any afterEach runs, and ends the run if one throws (https://github.com/mochajs/mocha/issues/1635). So the
 * report is held back until the last afterEach is done, and becomes a failure if the test leaked.
 */
function patchMochaRunner(prototype: MochaRunner, rootSuite: unknown, leakGuard: LeakGuard): () => void {
  const { emit, hookUp } = prototype;
  let runner: MochaRunner | undefined;
  let watch: TestWatch | undefined;
  let passed: unknown;

  prototype.emit = function (event, ...args) {
    // A test may start a runner of its own.
    if ((this as { suite?: unknown }).suite === rootSuite) runner ??= this;
    if (this !== runner) return emit.call(this, event, ...args);

    if (event === "test") {
      watch?.end();
      watch = leakGuard.begin();
    }
    if (event === "suite") leakGuard.mark();
    if (event === "pass" || event === "fail") watch?.bodyEnded();
    if (event === "pass") passed = args[0];
    const isHeldBack = passed !== undefined && (event === "pass" || event === "test end");
    return isHeldBack || emit.call(this, event, ...args);
  };

  function reportHeldBack(own: MochaRunner): void {
    const error = watch?.end();
    const test = passed;
    passed = undefined;
    if (!test) return;
    if (error) own.fail(test, error);
    else emit.call(own, "pass", test);
    emit.call(own, "test end", test);
  }

  prototype.hookUp = function (name, next) {
    hookUp.call(this, name, (...results) => {
      if (this === runner) reportHeldBack(this);
      next(...results);
    });
  };

  return () => Object.assign(prototype, { emit, hookUp });
}

function guardTests(session: Session, leakGuard: LeakGuard, hook: { parent?: unknown }): (() => void) | undefined {
  const prototype = findMocha(session, hook)?.Runner?.prototype;
  if (prototype?.hookUp && prototype.fail !== undefined) return patchMochaRunner(prototype, hook.parent, leakGuard);
  session.warnOfLoss("leakGuard", "Mocha");
  return undefined;
}

/** The setup can be imported twice, and Mocha may take the hooks from either. */
function offered(): { rootHooks?: object } {
  return sharedState("mocha", () => ({}));
}

/** `onMocha` is called if Mocha does run the hooks. It does so in a process that runs tests, once its files have loaded. */
export function offerMochaHooks(session: Session, onMocha?: () => void): void {
  let removePatch: (() => void) | undefined;
  offered().rootHooks = {
    beforeAll(this: { readonly test: object }): void {
      onMocha?.();
      prepareForChildren(session);
      session.checkFile?.();
      if (session.leakGuard) removePatch = guardTests(session, session.leakGuard, this.test);
    },
    afterAll(): void {
      removePatch?.();
    },
  };
}

export function mochaRootHooks(): object | undefined {
  return offered().rootHooks;
}
