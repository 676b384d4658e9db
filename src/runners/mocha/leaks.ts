import { realProcess } from "../../host/builtin.ts";
import type { LeakGuard, TestWatch } from "../../watch/leaks/test_guard.ts";
import type { Session } from "../adapter.ts";
import { showPath } from "../show_path.ts";
import { PassReport } from "./pass_report.ts";
import {
  findRunnerPrototype,
  type MochaRunner,
  patchMochaRunner,
  type Runnable,
  type RunnerListener,
  type Test,
} from "./runner.ts";

const ENDS_OF_BODY = ["pass", "fail", "retry", "pending"];

function followTests({ host, context }: Session, leakGuard: LeakGuard): RunnerListener {
  // A worker of `--parallel` sends its reports only once a file is over, so they have no order with what hooks print.
  const mustKeepOrder = !context.isWorker;
  // Taken now, before a test can replace `process`.
  const { stdout } = realProcess();
  let watch: TestWatch | undefined;
  let phase: "before the body" | "after the body" | "cleaning up" = "before the body";
  let pass: PassReport | undefined;

  function followPhase(event: string): void {
    if (event === "test") {
      watch?.end();
      watch = leakGuard.begin({ showsBodyStart: true });
      phase = "before the body";
    }
    if (phase === "before the body" && (event === "test" || event === "hook end")) watch?.bodyBegan();
    if (phase === "before the body" && ENDS_OF_BODY.includes(event)) {
      watch?.bodyEnded();
      phase = "after the body";
    }
    if (event === "hook" && phase === "after the body") phase = "cleaning up";
  }

  function onPass(runner: MochaRunner, test: Test): void {
    pass = new PassReport(runner, test);
    if (!watch?.isLeakingSoFar()) return;
    pass.hold();
    if (mustKeepOrder) pass.watchOutput(stdout);
  }

  function onEvent(runner: MochaRunner, event: string, subject: Runnable): "emit" | "hold back" {
    followPhase(event);
    if (event === "pass" && !pass) onPass(runner, subject as Test);
    // An afterEach has failed.
    if (event === "fail") pass?.settle();
    if (event === "hook" && mustKeepOrder) pass?.reportUnlessWatched();
    return pass?.isHeld && (event === "pass" || event === "test end") ? "hold back" : "emit";
  }

  function onTestOver(): void {
    const leak = watch?.end({ mayHaveCleanedUp: phase === "cleaning up" });
    watch = undefined;
    pass?.settle(leak);
    pass = undefined;
  }

  // A hook may end the process.
  host.onExit(() => pass?.settle());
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
  const tests = session.leakGuard && followTests(session, session.leakGuard);
  const files = followFiles(session);
  let running: MochaRunner | undefined;
  const removePatch = patchMochaRunner(prototype, rootSuite, {
    onEvent(runner, event, subject) {
      running = runner;
      const startsTopLevel = (event === "suite" || event === "test") && subject.parent === rootSuite;
      if (startsTopLevel) files.reach(subject.file);
      return tests?.onEvent(runner, event, subject) ?? "emit";
    },
    onTestOver: () => tests?.onTestOver(),
  });

  return (lastHook) => {
    removePatch();
    files.reach(undefined);
    // A throw would keep the user's own `after` hooks from running.
    for (const error of files.errors) running?.fail(lastHook, error);
  };
}
