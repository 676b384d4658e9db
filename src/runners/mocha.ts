import { builtin } from "../host/builtin.ts";
import type { LeakGuard, TestWatch } from "../watch/leak_guard.ts";
import { idFrom, type Runner, type Session, SETUP } from "./runner.ts";
import { signForChildren } from "./started_by_test.ts";

interface MochaRunner {
  emit(event: string, ...args: unknown[]): boolean;
  fail(test: unknown, error: Error): void;
  hookUp(name: string, next: (...args: unknown[]) => void): void;
}

/**
 * Mocha reports a pass before any afterEach runs, and ends the run if one throws. So the report is held back until the
 * last afterEach is done, and becomes a failure if the test leaked.
 */
function guardTests(runner: MochaRunner, guard: LeakGuard): void {
  const emit = runner.emit.bind(runner), hookUp = runner.hookUp.bind(runner);
  let watch: TestWatch | undefined;
  let passed: unknown;
  runner.emit = (event, ...args) => {
    if (event === "test") {
      watch?.end();
      watch = guard.begin();
    }
    if (event === "suite") guard.mark();
    if (event === "pass" || event === "fail") watch?.bodyEnded();
    if (event === "pass") passed = args[0];
    return (passed !== undefined && (event === "pass" || event === "test end")) || emit(event, ...args);
  };
  runner.hookUp = (name, next) =>
    hookUp(name, (...results) => {
      const error = watch?.end(), test = passed;
      passed = undefined;
      if (test) {
        if (error) runner.fail(test, error);
        else emit("pass", test);
        emit("test end", test);
      }
      next(...results);
    });
}

let attached: Session | undefined;

/** Mocha gives a hook no way to its runner, but the runner is what announces the end of the hook. */
function findRunner(hook: unknown, use: (runner: Partial<MochaRunner>) => void): void {
  const { prototype } = builtin("node:events").EventEmitter, { emit } = prototype;
  prototype.emit = function (event: string, ...args: unknown[]) {
    if (event === "hook end" && args[0] === hook) {
      prototype.emit = emit;
      use(this as Partial<MochaRunner>);
    }
    return emit.call(this, event, ...args);
  };
}

/** They run only in a process that runs tests, once its files have loaded. */
export function mochaRootHooks(): object | undefined {
  if (!attached) return undefined;
  const session = attached, { guard, checkFile, warnOfLoss } = session;
  let isGuarded = false;
  return {
    beforeAll(this: { readonly test: unknown }): void {
      signForChildren(session);
      checkFile?.();
      if (!guard) return;
      findRunner(this.test, (runner) => {
        isGuarded = Boolean(runner.hookUp && runner.fail);
        if (isGuarded) guardTests(runner as MochaRunner, guard);
      });
    },
    afterAll: (): void => guard && !isGuarded ? warnOfLoss("guard", "Mocha") : undefined,
  };
}

export const mocha: Runner = {
  name: "Mocha",
  packages: ["mocha", "workerpool"],
  needs: ["MOCHA_WORKER_ID"],
  workerId: (env) => idFrom(env, "MOCHA_WORKER_ID", 0),
  // Mocha shows a setup no sign of itself, so every plain script is offered its hooks.
  detect: ({ env }) => ({
    workerId: mocha.workerId!(env),
    attach: (session) => void (attached = session),
  }),
  wiring: {
    command: /\b_?mocha\b/,
    package: "mocha",
    configs: [
      ".mocharc.cjs",
      ".mocharc.js",
      ".mocharc.mjs",
      ".mocharc.yaml",
      ".mocharc.yml",
      ".mocharc.jsonc",
      ".mocharc.json",
    ],
    configFlags: ["--config"],
    searchesUp: true,
    key: "mocha",
    list: ["require"],
    // What the command line requires comes before what the config does.
    flag: { name: "--require", when: /^(--no-config|--no-package|--require|-r)(=|$)/ },
    starter: [".mocharc.json", `{ "require": ["${SETUP}"] }\n`],
    run: "mocha",
  },
};
