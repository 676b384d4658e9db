import type { TestContext } from "node:test";
import { TestEnvError, withoutStack } from "../base/error.ts";
import { quote } from "../base/text.ts";
import { readText } from "../host/autoload.ts";
import { builtin } from "../host/builtin.ts";
import type { Host } from "../host/host.ts";
import { pathsFor } from "../host/paths.ts";
import { agree } from "../once/agree.ts";
import { ownRun, randomToken } from "../once/run.ts";
import { failOn, type LeakGuard, type TestWatch } from "../watch/leak_guard.ts";
import { noWorkerIds } from "./messages.ts";
import { type Place, type Runner, RUNNING_VARIABLE, type Session, SETUP } from "./runner.ts";
import { showConfig } from "./same_config.ts";

/** Loading node:test would double the start-up of a file that does not use it. */
function mayUseNodeTest(host: Host, testFile: string | undefined): boolean {
  const text = testFile && readText(host, testFile);
  return text !== undefined && (text.includes("node:test") || !text.includes("Deno.test"));
}

/** To Deno a whole node:test `describe`, with its `before`, is one test. The tests inside are guarded in its place. */
function guardTests(host: Host, guard: LeakGuard, testFile: string | undefined, isShared: () => boolean): void {
  let outer: TestWatch | undefined, inner: TestWatch | undefined, leak: Error | undefined;
  Deno.test.beforeEach(() => {
    inner = leak = undefined;
    outer = guard.begin("outer", isShared);
  });
  // Deno drops what a node:test hook throws, so the enclosing test fails for it. The first hook added here runs last.
  Deno.test.afterEach(() => failOn(outer?.end() ?? leak));
  if (!mayUseNodeTest(host, testFile)) return;

  const { beforeEach, afterEach } = builtin("node:test");
  let hasAfterEach = false;
  try {
    beforeEach(() => {
      // Added only now, so that it comes after the user's.
      if (!hasAfterEach) {
        afterEach((context) => {
          const error = inner?.end(() => (context as TestContext).mock?.restoreAll());
          if (error) leak ??= withoutStack(new TestEnvError(`In ${quote(context.name)}: ${error.message}`));
        });
      }
      hasAfterEach = true;
      outer?.drop();
      inner?.drop();
      inner = guard.begin("", isShared);
    });
  } catch {
    // This Deno's node:test has no hooks, and so no `before` to be blamed for.
  }
}

/** Stands for a file's id once two files have been seen to run at the same time. It stays for the rest of the run. */
const PARALLEL = "parallel";

/** The test file of this process that is running, if there is one. Deno has no other sign of --parallel. */
function readRunning({ env, pid }: Host): { id: string; config: string } | undefined {
  const mark = /^(\d+) (\S+) ([^]*)/.exec(env.get(RUNNING_VARIABLE) ?? "");
  return mark && Number(mark[1]) === pid ? { id: mark[2], config: mark[3] } : undefined;
}

function attach({ host, note, guard, checkFile, folders, warn, warnOfLoss }: Session, testFile?: string): void {
  const { configPath = "", usesWorkerId } = note.rules;
  const id = Math.random().toString(36).slice(2);
  const mark = (as: string): void => host.env.set(RUNNING_VARIABLE, `${host.pid} ${as} ${configPath}`);
  let marked = false;

  /** Marks this file as running, and tells whether others are too. It throws if they have another config. */
  function isShared(): boolean {
    const running = readRunning(host);
    if (running && running.config !== configPath) {
      const [own, other] = [configPath, running.config].map((path) => showConfig(host, path));
      throw withoutStack(
        new TestEnvError(
          `Cannot use ${own}: test files with ${other} share the environment at the same time. ` +
            "Drop --parallel, or run the tests of each config separately.",
        ),
      );
    }
    if (running ? running.id === id : !marked) {
      if (!marked) mark(id);
      marked = true;
      return false;
    }
    if (running?.id !== PARALLEL) {
      mark(PARALLEL);
      if (usesWorkerId) warn(noWorkerIds("Deno gives no worker ids", "Drop --parallel."));
      guard?.standDown();
    }
    return true;
  }

  function leave(): void {
    if (readRunning(host)?.id === id) host.env.set(RUNNING_VARIABLE, undefined);
    marked = false;
    folders?.release();
  }

  isShared();
  addEventListener("unload", leave);
  // A file that throws while it loads gets no "unload".
  addEventListener("unhandledrejection", leave);
  addEventListener("load", () => removeEventListener("unhandledrejection", leave));
  // It comes between the file and its first hook.
  if (checkFile) addEventListener("load", () => checkFile());
  if (!Deno.test.beforeEach) return guard && warnOfLoss("guard", "Deno");
  Deno.test.beforeEach(() => void isShared());
  if (guard) guardTests(host, guard, testFile, isShared);
}

function detect(host: Host): Place | undefined {
  if (!("Deno" in globalThis) || Deno.test.name === "noopTest") return undefined;
  const main = Deno.mainModule;
  const testFile = main?.startsWith("file:") ? pathsFor(host.platform).fromFileUrl(main) : undefined;
  return {
    testFile,
    run: () => ownRun(host, false, agree(host, "TESTENV_RUN", randomToken())),
    sharesEnvironment: true,
    // Without the permission, the plan says what to add.
    followsOtherFiles: !host.env.allows(RUNNING_VARIABLE) || !readRunning(host),
    attach: (session) => attach(session, testFile),
  };
}

export const deno: Runner = {
  name: "Deno",
  packages: [],
  needs: [],
  detect,
  wiring: {
    command: /\bdeno test\b/,
    configs: [],
    testFiles: /(^|[._/])test\.[cm]?[jt]sx?$/,
    lines: (_, isInstalled) => [`import "${isInstalled ? "" : "jsr:"}${SETUP}";`],
    permissions: {
      flags: "--allow-env --allow-read=.",
      given: / (-A|--allow-all)\b|^(?=.* (-E|--allow-env)( |$))(?=.* (-R|--allow-read))/,
    },
    runtime: {
      global: "Deno",
      signs: ["deno.json", "deno.jsonc"],
      scriptsKey: "tasks",
      tools: { testenv: "deno run --allow-env --allow-read jsr:@testenv/cli", run: "deno task" },
    },
    run: "deno test --allow-env --allow-read=.",
  },
};
