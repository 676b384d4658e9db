// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import type { EndOfTest, LeakGuard } from "../watch/leak_guard.ts";
import { idFrom, type Runner, type Session, SETUP } from "./runner.ts";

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
  let end: EndOfTest | undefined;
  let passed: unknown;
  runner.emit = (event, ...args) => {
    if (event === "test") {
      end?.();
      end = guard.begin();
    }
    if (event === "pass") passed = args[0];
    return (passed !== undefined && (event === "pass" || event === "test end")) || emit(event, ...args);
  };
  runner.hookUp = (name, next) =>
    hookUp(name, (...results) => {
      const error = end?.(), test = passed;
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

export function mochaRootHooks(): object | undefined {
  const guard = attached?.guard;
  return guard && {
    beforeAll(this: { readonly test: unknown }): void {
      // Mocha gives a hook no way to its runner, but the runner is what announces the end of this hook.
      const { prototype } = process.getBuiltinModule("node:events").EventEmitter;
      const { emit } = prototype, hook = this.test;
      prototype.emit = function (event: string, ...args: unknown[]) {
        if (event === "hook end" && args[0] === hook) {
          prototype.emit = emit;
          guardTests(this as unknown as MochaRunner, guard);
        }
        return emit.call(this, event, ...args);
      };
    },
  };
}

export const mocha: Runner = {
  name: "Mocha",
  needs: ["MOCHA_WORKER_ID"],
  workerId: (env) => idFrom(env, "MOCHA_WORKER_ID", 0),
  // Mocha shows a setup no sign of itself, so every plain script is offered its hooks.
  detect: ({ env }) => ({
    workerId: mocha.workerId!(env),
    attach: (session) => void (attached = session),
  }),
  wiring: {
    command: /\bmocha\b/,
    configs: ["cjs", "js", "mjs", "yaml", "yml", "jsonc", "json"].map((ending) => `.mocharc.${ending}`),
    line: () => `"require": ["${SETUP}"]`,
    starter: [".mocharc.json", `{ "require": ["${SETUP}"] }\n`],
  },
};
