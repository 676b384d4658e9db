// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { TestEnvError, withoutStack } from "../base/error.ts";
import { MAX_FILE_BYTES } from "../base/limits.ts";
import { quote } from "../base/text.ts";
import { type Host, printWarning } from "../host/host.ts";
import { decodeText } from "../host/io.ts";
import { pathsFor } from "../host/paths.ts";
import { type EndOfTest, failOnLeak, guardWithHooks, type LeakGuard } from "../watch/leak_guard.ts";
import { NO_WORKER_IDS } from "./messages.ts";
import { type Place, type Runner, RUNNING_VARIABLE, type Session, SETUP } from "./runner.ts";
import { showConfig } from "./same_config.ts";

/** Loading node:test would double the start-up of a file that does not use it. */
function usesNodeTest(host: Host, testFile: string | undefined): boolean {
  try {
    return testFile !== undefined && decodeText(host.read(testFile, MAX_FILE_BYTES)).includes("node:test");
  } catch {
    return false;
  }
}

/** To Deno a whole node:test `describe`, with its `before`, is one test. The tests inside are guarded in its place. */
function guardTests(host: Host, guard: LeakGuard, testFile: string | undefined, isShared: () => boolean): void {
  let endInner: EndOfTest | undefined;
  let leak: Error | undefined;
  Deno.test.beforeEach(() => endInner = leak = undefined);
  // Deno drops what a node:test hook throws, so the enclosing test fails for it. The first hook added here runs last.
  Deno.test.afterEach(() => failOnLeak(() => leak));
  guardWithHooks(guard, Deno.test, "outer", () => isShared() || endInner !== undefined);
  if (!usesNodeTest(host, testFile)) return;

  const { beforeEach, afterEach } = process.getBuiltinModule("node:test");
  let hasAfterEach = false;
  beforeEach(() => {
    // Added only now, so that it comes after the user's.
    if (!hasAfterEach) {
      afterEach(({ name }) => {
        const error = endInner?.();
        if (error) leak ??= withoutStack(new TestEnvError(`In ${quote(name)}: ${error.message}`));
      });
    }
    hasAfterEach = true;
    endInner = guard.begin("outer > inner", isShared);
  });
}

/** Stands for a file's id once two files have been seen to run at the same time. It stays for the rest of the run. */
const PARALLEL = "parallel";

/** The test file of this process that is running, if there is one. Deno has no other sign of --parallel. */
function readRunning({ env, pid }: Host): { id: string; config: string } | undefined {
  const mark = /^(\d+) (\S+) ([^]*)/.exec(env.get(RUNNING_VARIABLE) ?? "");
  return mark && Number(mark[1]) === pid ? { id: mark[2], config: mark[3] } : undefined;
}

function attach({ host, note, guard }: Session, testFile?: string): void {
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
      if (usesWorkerId) printWarning(host, NO_WORKER_IDS);
      guard?.warnOfOverlap();
    }
    return true;
  }

  function leave(): void {
    if (readRunning(host)?.id === id) host.env.set(RUNNING_VARIABLE, undefined);
    marked = false;
  }

  isShared();
  addEventListener("unload", leave);
  // A file that throws while it loads gets no "unload".
  addEventListener("unhandledrejection", leave);
  addEventListener("load", () => removeEventListener("unhandledrejection", leave));
  if (!Deno.test.beforeEach) {
    if (guard) throw new TestEnvError('Cannot guard against leaks: that needs Deno 2.5. Upgrade, or remove "leaks".');
    return;
  }
  Deno.test.beforeEach(() => void isShared());
  if (guard) guardTests(host, guard, testFile, isShared);
}

function detect(host: Host): Place | undefined {
  if (!("Deno" in globalThis) || Deno.test.name === "noopTest") return undefined;
  const main = Deno.mainModule;
  const testFile = main?.startsWith("file:") ? pathsFor(host.platform).fromFileUrl(main) : undefined;
  return {
    testFile,
    sharesEnvironment: true,
    // Without the permission, the plan says what to add.
    followsOtherFiles: !host.env.allows(RUNNING_VARIABLE) || !readRunning(host),
    attach: (session) => attach(session, testFile),
  };
}

export const deno: Runner = {
  name: "Deno",
  needs: [],
  detect,
  wiring: {
    command: /\bdeno test\b/,
    configs: ["deno.json", "deno.jsonc"],
    line: () => `import "${SETUP}"; as the first line, then run deno test --allow-env --allow-read=.`,
  },
};
