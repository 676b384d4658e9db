// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { builtin } from "../host/builtin.ts";
import { bunMainPid } from "../host/current.ts";
import type { Host } from "../host/host.ts";
import type { Memory } from "../once/memory.ts";
import { runOf } from "../once/run.ts";
import { failOn, type LeakGuard, type TestWatch } from "../watch/leak_guard.ts";
import { idFrom, type Place, type Runner, type Session } from "./runner.ts";
import { requireSameConfig } from "./same_config.ts";

type Hook = (hook: () => void) => void;

interface BunTest {
  readonly beforeAll: Hook;
  readonly afterAll: Hook;
  readonly beforeEach: Hook;
  readonly afterEach: Hook;
  /** From Bun 1.3, which also lets a running test add an `afterEach`. */
  readonly onTestFinished?: Hook;
  aroundAll?(hook: (runFile: () => Promise<void>) => Promise<void>): void;
  aroundEach?(hook: (runTest: () => Promise<void>) => Promise<void>): void;
}

interface Resolver {
  onResolve(options: { filter: RegExp }, listener: (what: { path: string; importer: string }) => undefined): void;
}

declare const Bun: {
  readonly main: string;
  peek(promise: unknown): unknown;
  plugin(plugin: { name: string; setup(build: Resolver): void }): void;
};

const WAY_OUT =
  "Pass --isolate to `bun test`, which in a newer Bun than 1.2 gives each file its own environment, or run each config's tests apart.";

function guardTests(guard: LeakGuard, test: BunTest): void {
  const watches: TestWatch[] = [];
  test.aroundEach?.(async (runTest) => {
    const watch = watches[0] = guard.begin();
    try {
      await runTest();
    } finally {
      failOn(watch.end());
    }
  });
  test.beforeEach(() => {
    if (!test.aroundEach) watches.push(guard.begin());
    try {
      // One that is added now runs straight after the test.
      if (test.onTestFinished) test.afterEach(watches.at(-1)!.bodyEnded);
    } catch {
      // A concurrent test takes none.
    }
  });
  if (!test.aroundEach) test.afterEach(() => failOn(watches.shift()?.end()));
}

/** One process can run many files, and the preload runs only before the first. */
function followFiles(session: Session, test: BunTest): void {
  const { checkFile, folders } = session;
  let current = Bun.main, isOver = false;
  // With --isolate, Bun 1.3 asks the plugin of the file before about the next one.
  if (test.onTestFinished) test.afterAll(() => void (isOver = true));
  if (checkFile) test.beforeAll(() => checkFile(current));
  // `bun test` ends with no exit event. Some versions run this after each file, and not only after the last.
  if (folders) test.afterAll(folders.release);

  // Bun resolves a test file before it runs any of it, and a hook that is added then is the file's first.
  const onResolve = ({ path, importer }: { path: string; importer: string }): undefined => {
    if (isOver || path === current || (path !== Bun.main && importer && importer !== "bun:main")) return;
    requireSameConfig(session, current = path, WAY_OUT);
    folders?.hold();
    if (!checkFile) return;
    if (test.aroundAll) test.aroundAll((runFile) => (checkFile(path), runFile()));
    else test.beforeAll(() => checkFile(path));
  };
  Bun.plugin({
    name: "testenv",
    setup: (build) => build.onResolve({ filter: /[._](test|spec)\.[cm]?[jt]sx?$/ }, onResolve),
  });

  // For a file with another kind of name.
  let main = Bun.main;
  test.beforeEach(() => {
    if (main === (main = Bun.main) || main === current) return;
    requireSameConfig(session, current = main, WAY_OUT);
    checkFile?.(main);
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
    const text = url && Bun.peek(builtin("node:buffer").resolveObjectURL(url)?.text());
    return typeof text === "string" ? text : undefined;
  },
  set(text) {
    process.title = process.title.replace(/ \[testenv blob:[\w-]+\]/, "");
    isFirst(URL.createObjectURL(new Blob([text])));
  },
};

function detect(host: Host): Place | undefined {
  // `bun test` always has NODE_ENV. Without it, there is no need to load the runner to find out.
  if (!("Bun" in globalThis) || process.env.NODE_ENV === undefined) return undefined;
  const test = builtin("bun:test") as BunTest, workerId = bun.workerId!(host.env);
  try {
    test.beforeAll(() => {});
  } catch {
    // Hooks throw outside `bun test`.
    return undefined;
  }
  return {
    testFile: Bun.main,
    workerId,
    run: () => runOf(host, bunMainPid(host)),
    memory,
    isFirst: workerId ? undefined : isFirst,
    attach(session) {
      followFiles(session, test);
      if (session.guard) guardTests(session.guard, test);
    },
  };
}

export const bun: Runner = {
  name: "Bun",
  packages: [],
  needs: ["BUN_TEST_*"],
  workerId: (env) => idFrom(env, "BUN_TEST_WORKER_ID"),
  detect,
  wiring: {
    command: /\bbun(?: --(?:no-env-file|env-file=\S+|bun|smol|watch))* test\b/,
    configs: ["bunfig.toml"],
    configFlags: ["--config", "-c"],
    list: ["test", "preload"],
    entry: "@testenv/core/preload",
    starter: ["bunfig.toml", '[test]\npreload = ["@testenv/core/preload"]\n'],
    loads: {
      files: [".env", ".env.test", ".env.test.local"],
      unless: /--(no-)?env-file|\bNODE_ENV=(?!["']?test\b)|^\s*(env|file)\s*=\s*false/m,
    },
    runtime: {
      global: "Bun",
      signs: ["bun.lock", "bun.lockb", "bunfig.toml"],
      package: "@types/bun",
      tools: { add: "bun add --dev @testenv/core", testenv: "bunx testenv", run: "bun run" },
    },
    run: "bun test",
  },
};
