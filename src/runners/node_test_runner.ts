// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import type { TestContext } from "node:test";
import { type Host, printWarning } from "../host/host.ts";
import { type EndOfTest, failOnLeak, type LeakGuard } from "../watch/leak_guard.ts";
import { NO_WORKER_IDS } from "./messages.ts";
import { idFrom, type Place, type Runner, RUNNING_VARIABLE, type Session, SETUP } from "./runner.ts";
import { nearestConfig, requireSameConfig } from "./same_config.ts";

const WAY_OUT = "Drop --test-isolation=none, so that each file has its own process.";

function guardTests(guard: LeakGuard): void {
  const { beforeEach, afterEach } = process.getBuiltinModule("node:test");
  const ends = new WeakMap<object, EndOfTest>();
  beforeEach((context) => {
    const end = guard.begin((context as TestContext).fullName);
    ends.set(context, end);
    // A test that skips itself or is cancelled gets no afterEach.
    context.signal.addEventListener("abort", end);
  });
  // This afterEach comes before the user's, but what it adds to `after` comes last of all.
  afterEach((context) => (context as TestContext).after(() => failOnLeak(ends.get(context))));
}

/** For --test-isolation=none, where one process runs every file. */
function attachToAllFiles(session: Session): void {
  let checked: string | undefined;
  process.getBuiltinModule("node:test").beforeEach((context) => {
    const { filePath } = context as { filePath?: string };
    if (filePath && filePath !== checked) requireSameConfig(session, checked = filePath, WAY_OUT);
  });
  if (session.guard) guardTests(session.guard);
}

/**
 * For a test file that is run with no --test. The first check spares most scripts the cost of compiling the pattern.
 */
function looksLikeTest(path: string): boolean {
  return (path.includes("test") || path.includes("spec")) &&
    /(^|[\\/._-])(test|spec)\.[cm]?[jt]sx?$|[\\/]test-[^\\/]*$|[\\/]test[\\/]/.test(path);
}

/** The value of one of Node's flags, written with "=" or a space. */
function flagValue(pattern: string): string | undefined {
  return new RegExp(`--${pattern}[= ](\\S+)`).exec(process.execArgv.join(" "))?.[1];
}

function attachToFile({ host, guard, note }: Session): void {
  host.env.set(RUNNING_VARIABLE, `${host.pid} node ${host.cwd()}`);
  const lacksId = note.rules.usesWorkerId && process.env.NODE_TEST_CONTEXT && !process.env.NODE_TEST_WORKER_ID;
  if (lacksId && flagValue("test-concurrency") !== "1") printWarning(host, NO_WORKER_IDS);
  if (guard) guardTests(guard);
}

/**
 * A process or thread that a test starts gets Node's flags, and so the setup. This gives that test's current folder.
 */
function folderOfParentTest({ env, pid }: Host): string | undefined {
  const running = env.get(RUNNING_VARIABLE);
  const mark = running && /^(\d+) node ([^]*)/.exec(running);
  if (!mark) return undefined;
  const isHelper = Number(mark[1]) === pid
    ? !process.getBuiltinModule("node:worker_threads").isMainThread
    : Number(mark[1]) === process.ppid && !process.execArgv.includes("--test");
  return isHelper ? mark[2] : undefined;
}

function detect(host: Host): Place | undefined {
  if ("Deno" in globalThis || "Bun" in globalThis) return undefined;
  const parentFolder = folderOfParentTest(host);
  if (parentFolder !== undefined) {
    // It keeps the environment that the test gave it, unless it was started in a project with a config of its own.
    return { keepsEnvironment: parentFolder === host.cwd() || !nearestConfig(host, host.cwd()) };
  }
  const inChild = host.env.get("NODE_TEST_CONTEXT") !== undefined;
  if (!inChild && process.execArgv.includes("--test")) {
    return flagValue("(?:experimental-)?test-isolation") === "none"
      ? { attach: attachToAllFiles }
      // --require runs in the parent too, which runs no test.
      : { keepsEnvironment: true };
  }
  const script = process.argv[1] ?? "";
  const inProject = script.startsWith(host.cwd()) ? script.slice(host.cwd().length) : script;
  if (!script || inProject.includes("node_modules") || !(inChild || looksLikeTest(inProject))) return undefined;
  return { testFile: script, workerId: inChild ? nodeTest.workerId!(host.env) ?? 1 : undefined, attach: attachToFile };
}

export const nodeTest: Runner = {
  name: "node:test",
  needs: ["NODE_TEST_*", "NODE_CHANNEL_*", "NODE_UNIQUE_ID", "NODE_V8_COVERAGE"],
  workerId: (env) => idFrom(env, "NODE_TEST_WORKER_ID"),
  detect,
  wiring: {
    command: /\b(node|tsx)(?= (?:[^&|;]* )?--test(?![\w-]))/,
    configs: ["package.json"],
    line: () => `"test": "node --import ${SETUP} --test"`,
  },
};
