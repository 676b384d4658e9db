// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import type { Host } from "../host/host.ts";
import type { Memory } from "../once/memory.ts";
import { type EachHooks, failOnLeak, guardWithHooks, type LeakGuard } from "../watch/leak_guard.ts";
import { idFrom, type Place, type Runner } from "./runner.ts";
import { requireSameConfig } from "./same_config.ts";

interface BunTest extends EachHooks {
  aroundEach?(hook: (runTest: () => Promise<void>) => Promise<void>): void;
}

interface Resolver {
  onResolve(options: { filter: RegExp }, listener: () => undefined): void;
}

declare const Bun: {
  readonly main: string;
  peek(promise: unknown): unknown;
  plugin(plugin: { name: string; setup(build: Resolver): void }): void;
};

const WAY_OUT = "Pass --isolate to `bun test`, which gives each file its own environment.";

function guardTests(guard: LeakGuard, test: BunTest): void {
  if (!test.aroundEach) return guardWithHooks(guard, test);
  test.aroundEach(async (runTest) => {
    const end = guard.begin();
    try {
      await runTest();
    } finally {
      failOnLeak(end);
    }
  });
}

/** With --isolate, each file gets fresh globals and a fresh environment. The process's title is all that lasts. */
function isFirst(event: string): boolean {
  const mark = ` [testenv ${event}]`;
  if (process.title.includes(mark)) return false;
  process.title += mark;
  return true;
}

/** Blobs are kept for the whole process too. The title has only the address. */
const memory: Memory = {
  get() {
    const url = / \[testenv (blob:[\w-]+)\]/.exec(process.title)?.[1];
    const text = url && Bun.peek(process.getBuiltinModule("node:buffer").resolveObjectURL(url)?.text());
    return typeof text === "string" ? text : undefined;
  },
  set(text) {
    process.title = process.title.replace(/ \[testenv blob:[\w-]+\]/, "");
    isFirst(URL.createObjectURL(new Blob([text])));
  },
};

function detect({ env }: Host): Place | undefined {
  // `bun test` always has NODE_ENV. Without it, there is no need to load the runner to find out.
  if (!("Bun" in globalThis) || process.env.NODE_ENV === undefined) return undefined;
  const test = process.getBuiltinModule("bun:test") as BunTest;
  let checkFile: (() => undefined) | undefined;
  try {
    test.beforeEach(() => checkFile?.());
  } catch {
    // Hooks throw outside `bun test`.
    return undefined;
  }
  return {
    testFile: Bun.main,
    workerId: bun.workerId!(env),
    memory,
    isFirst,
    attach(session) {
      let checked = Bun.main;
      checkFile = () => void (Bun.main === checked || requireSameConfig(session, checked = Bun.main, WAY_OUT));
      // Bun resolves a test file before it runs any of it. The hook above is for a file with another kind of name.
      const filter = /[._](test|spec)\.[cm]?[jt]sx?$/;
      Bun.plugin({ name: "testenv", setup: (build) => build.onResolve({ filter }, checkFile!) });
      if (session.guard) guardTests(session.guard, test);
    },
  };
}

export const bun: Runner = {
  name: "Bun",
  needs: ["BUN_TEST_*"],
  workerId: (env) => idFrom(env, "BUN_TEST_WORKER_ID"),
  detect,
  wiring: {
    command: /\bbun test\b/,
    configs: ["bunfig.toml"],
    line: () => 'preload = ["@testenv/core/preload"] under [test]',
  },
};
