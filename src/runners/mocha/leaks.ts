import type { LeakGuard, TestWatch } from "../../watch/leaks/test_guard.ts";
import type { Session } from "../adapter.ts";
import { showPath } from "../show_path.ts";
import {
  findRunnerPrototype,
  type MochaRunner,
  patchMochaRunner,
  type Runnable,
  type RunnerListener,
} from "./runner.ts";

function followTests(leakGuard: LeakGuard): RunnerListener {
  let watch: TestWatch | undefined;
  let phase: "before the body" | "after the body" | "cleaning up" = "before the body";
  /** A test whose pass has not been reported yet. */
  let passed: Runnable | undefined;

  function onEvent(_runner: MochaRunner, event: string, subject: Runnable): "emit" | "hold back" {
    if (event === "test") {
      watch?.end();
      watch = leakGuard.begin({ showsBodyStart: true });
      phase = "before the body";
    }
    if (phase === "before the body" && (event === "test" || event === "hook end")) watch?.bodyBegan();
    if (event === "pass" || event === "fail" || event === "retry" || event === "pending") {
      watch?.bodyEnded();
      phase = "after the body";
    }
    if (event === "hook" && phase === "after the body") phase = "cleaning up";

    if (event === "pass" && watch?.mayFail()) passed = subject;
    return passed && (event === "pass" || event === "test end") ? "hold back" : "emit";
  }

  function onTestOver(runner: MochaRunner): void {
    const error = watch?.end({ mayHaveCleanedUp: phase === "cleaning up" });
    const test = passed;
    watch = undefined;
    passed = undefined;
    if (!test) return;
    if (error) runner.fail(test, error);
    else runner.emit("pass", test);
    runner.emit("test end", test);
  }

  return { onEvent, onTestOver };
}

/** Mocha loads every file, and runs their top-level `before` hooks, first. A file is then its top-level tests and suites. */
function followFiles({ host, fileGuard }: Session): { reach(file: string | undefined): void; errors: Error[] } {
  const errors: Error[] = [];
  let current: string | undefined;
  function reach(file: string | undefined): void {
    if (!fileGuard || file === current) return;
    if (current === undefined) fileGuard.startHere();
    else {
      const error = fileGuard.endFile(showPath(host, current));
      if (error) errors.push(error);
    }
    current = file;
  }
  return { reach, errors };
}

/** For the first root `before` hook. It gives the function to call from the first root `after` hook. */
export function guardAgainstLeaks(session: Session, hook: Runnable): ((lastHook: Runnable) => void) | undefined {
  const prototype = findRunnerPrototype(hook, session.host.cwd());
  if (!prototype) {
    session.warnOfLoss("leakGuard", "Mocha");
    return undefined;
  }

  const rootSuite = hook.parent;
  const tests = session.leakGuard && followTests(session.leakGuard);
  const files = followFiles(session);
  let running: MochaRunner | undefined;
  const removePatch = patchMochaRunner(prototype, rootSuite, {
    onEvent(runner, event, subject) {
      running = runner;
      const startsTopLevel = (event === "suite" || event === "test") && subject.parent === rootSuite;
      if (startsTopLevel) files.reach(subject.file);
      return tests?.onEvent(runner, event, subject) ?? "emit";
    },
    onTestOver: (runner) => tests?.onTestOver(runner),
  });

  return (lastHook) => {
    removePatch();
    files.reach(undefined);
    // A throw would keep the user's own `after` hooks from running.
    for (const error of files.errors) running?.fail(lastHook, error);
  };
}
