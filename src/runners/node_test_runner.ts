// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import type { TestContext } from "node:test";
import { readText } from "../host/autoload.ts";
import { builtin, syncExports } from "../host/builtin.ts";
import type { Environment, Host } from "../host/host.ts";
import { pathsFor } from "../host/paths.ts";
import { runOf } from "../once/run.ts";
import { failOn, type LeakGuard, namesThatDiffer, type TestWatch } from "../watch/leak_guard.ts";
import { idFrom, type Place, type Runner, type Session, SETUP } from "./runner.ts";
import { requireSameConfig } from "./same_config.ts";
import { isStartedByTest, signForChildren } from "./started_by_test.ts";

type NodeTest = { -readonly [K in "before" | "beforeEach" | "afterEach" | "run"]: typeof import("node:test")[K] };

const WAY_OUT = "Drop --test-isolation=none, so that each file has its own process.";

/** Replaces some of node:test's exports, also for those who import them by name. */
function wrapExports(wrap: (test: NodeTest) => void): void {
  wrap(builtin("node:test"));
  syncExports();
}

function guardTests(guard: LeakGuard, test: NodeTest): void {
  const watches = new WeakMap<object, TestWatch>(), { afterEach } = test;
  const end = (context: object): Error | undefined =>
    watches.get(context)?.end(() => (context as TestContext).mock.restoreAll());
  test.beforeEach((context) => {
    watches.set(context, guard.begin((context as TestContext).fullName));
    // A test that skips itself or is cancelled gets no afterEach.
    context.signal.addEventListener("abort", () => end(context));
  });
  // This afterEach comes before the user's, but what it adds to `after` comes last of all.
  afterEach((context) => (context as TestContext).after(() => failOn(end(context))));
  test.afterEach = (...hook) => {
    afterEach((context) => watches.get(context)?.bodyEnded());
    afterEach(...hook);
  };
  test.afterEach(() => {});
}

/** A `before` at the top of a file runs at once, while the file is still loading. So a check goes in front of each. */
function checkBeforeHooks({ env }: Host, checkFile: NonNullable<Session["checkFile"]>, test: NodeTest): void {
  const { before } = test, setByHooks: string[] = [];
  let isLoaded = false;
  const check = (): void => checkFile(undefined, setByHooks);
  const checkLast = (): void => void (isLoaded || (check(), isLoaded = true));

  test.before = (...hook) => {
    let isAdding = true, start: ReturnType<Environment["snapshot"]> | undefined;
    before(() => isAdding ? void (check(), start = env.snapshot()) : checkLast());
    isAdding = false;
    if (start) queueMicrotask(checkLast);
    before(...hook);
    if (start) setByHooks.push(...namesThatDiffer(start, env.snapshot()));
  };
  // The first test can start while the file is still loading too.
  test.beforeEach(() => isLoaded ? undefined : Promise.resolve().then(checkLast));
}

function attachHooks(session: Session): void {
  const { host, guard, checkFile } = session;
  signForChildren(session);
  if (!guard && !checkFile) return;
  wrapExports((test) => {
    if (checkFile) checkBeforeHooks(host, checkFile, test);
    if (guard) guardTests(guard, test);
  });
}

/** For one process that runs every file. */
function attachToAllFiles(session: Session): void {
  let checked: string | undefined;
  builtin("node:test").beforeEach((context) => {
    const { filePath } = context as { filePath?: string };
    if (filePath && filePath !== checked) requireSameConfig(session, checked = filePath, WAY_OUT);
  });
  attachHooks(session);
}

/** For a script that calls `run()`. With isolation, each file has a setup of its own. */
function attachToRun(session: Session): void {
  wrapExports((test) => {
    const { run } = test;
    test.run = (options) => {
      const stream = run(options);
      if ((options as { isolation?: string } | undefined)?.isolation === "none") attachToAllFiles(session);
      return stream;
    };
  });
}

/** Whether `node --test` runs the files in its own process. A flag wins over NODE_OPTIONS, and that over a file. */
function lacksIsolation(host: Host): boolean {
  const flags = `${host.env.get("NODE_OPTIONS")} ${process.execArgv.join(" ")}`;
  const named = /-config-file=(\S+)/.exec(flags)?.[1] ?? /-config-file ([^-\s]\S*\.json)/.exec(flags)?.[1];
  const file = flags.includes("-config-file") &&
    pathsFor(host.platform).resolve(host.cwd(), named ?? "node.config.json");
  const settings = `${file && readText(host, file)} ${flags}`;
  return [...settings.matchAll(/test-isolation["\s:=]+(\w+)/g)].at(-1)?.[1] === "none";
}

function looksLikeTest(path: string): boolean {
  // The first check spares most scripts the cost of compiling the pattern.
  return (path.includes("test") || path.includes("spec")) &&
    /(^|[\\/._-])(test|spec)\.[cm]?[jt]sx?$|[\\/]test-[^\\/]*$|[\\/]test[\\/]/.test(path);
}

function detect(host: Host): Place | undefined {
  if ("Deno" in globalThis || "Bun" in globalThis) return undefined;
  if (isStartedByTest(host)) return { keepsEnvironment: true };
  const script = process.argv[1] ?? "", inChild = host.env.get("NODE_TEST_CONTEXT") !== undefined;
  const testFile: Place = { testFile: script, attach: attachHooks };
  if (!inChild && process.execArgv.includes("--test")) {
    // --require runs in the parent too, which otherwise runs no test.
    return lacksIsolation(host) ? { attach: attachToAllFiles } : { keepsEnvironment: true };
  }
  const inProject = script.startsWith(host.cwd()) ? script.slice(host.cwd().length) : script;
  if (!script || inProject.includes("node_modules")) return undefined;
  // Node 20 gives no id, and later versions hand theirs out in rotation.
  if (inChild) return { ...testFile, workerId: "free", run: () => runOf(host, process.ppid) };

  const text = readText(host, script) ?? "", importsIt = text.includes("node:test");
  const callsRun = importsIt && /\brun\b[^;]{0,200}node:test|\.run\(\s*\{/.test(text);
  if (callsRun) return { attach: attachToRun };
  return importsIt || looksLikeTest(inProject) ? testFile : undefined;
}

export const nodeTest: Runner = {
  name: "node:test",
  packages: [],
  needs: ["NODE_TEST_*", "NODE_CHANNEL_*", "NODE_UNIQUE_ID", "NODE_V8_COVERAGE"],
  workerId: (env) => idFrom(env, "NODE_TEST_WORKER_ID"),
  detect,
  wiring: {
    command: /\b(node|tsx)(?= (?:[^&|;]* )?--test(?![\w-]))/,
    configs: [],
    flag: { name: "--import" },
    run: `node --import ${SETUP} --test`,
  },
};
