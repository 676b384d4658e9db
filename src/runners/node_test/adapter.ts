// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { builtin } from "../../host/builtin.ts";
import type { Host } from "../../host/host.ts";
import { packageOf, pathsFor } from "../../host/paths.ts";
import { IS_NODE } from "../../host/runtime.ts";
import { anyWorkerId } from "../../run/catalog.ts";
import { inheritedRun, startRun } from "../../run/run.ts";
import { withFolderName } from "../../run/run_folder.ts";
import { takeFreeWorkerId } from "../../run/worker_slots.ts";
import {
  createContext,
  type DetectedRunner,
  folderOfProgram,
  programPath,
  runOfWorker,
  type Session,
} from "../adapter.ts";
import { descendsFromTest, prepareForChildren, prepareForTestFiles } from "../started_by_test.ts";
import { reportFileLoaded, type TestFiles } from "./file_loaded.ts";
import { requireValuesInGlobalSetup } from "./global_setup.ts";
import { reportAsFailedTest } from "./report_error.ts";
import { whenTestsAreDeclared } from "./resources.ts";
import { nodeSettings } from "./settings.ts";
import { reportTests } from "./tests.ts";

const WAY_OUT = "Run it with `node --test`, and without --test-isolation=none, so that each file has its own process.";

const USE_REQUIRE = "Load the setup with --require and not --import, so that it runs first.";

const NO_END_OF_FILE = "without isolation, node:test does not show where one file ends and the next begins. " +
  "Drop --test-isolation=none, so that each file has its own process.";

function runsFilesItself(host: Host): boolean {
  const choices = [...nodeSettings(host).matchAll(/test-isolation["\s:=]+(\w+)/g)];
  return choices.at(-1)?.[1] === "none";
}

function addHooks({ host, events }: Session, files: TestFiles): void {
  if (events.fileLoaded) reportFileLoaded(host, events, files);
  if (events.testStarts) reportTests(events);
}

/** For a process that was not told its test file, and may run many. Only a test's own context tells its file. */
export function addHooksForAnyFile(session: Session, files: TestFiles): void {
  const { events } = session;
  let current: string | undefined;
  builtin("node:test").beforeEach((context) => {
    const path = (context as { filePath?: string }).filePath;
    if (!path || path === current) return;
    if (current) events.cannotShow?.("fileEnded", NO_END_OF_FILE);
    current = path;
    events.fileStarts?.({ path, isLoaded: true, wayOut: WAY_OUT });
  });
  addHooks(session, files);
}

/** `node --test` itself, in which `--require` runs the setup. Its children then have nothing to do but replay. */
function parentOfFiles(host: Host): DetectedRunner {
  const run = inheritedRun(host) ?? withFolderName(host, startRun(host));
  return { context: createContext(host, { run, searchesAgain: true }), attach: prepareForTestFiles };
}

/** `node --test --test-isolation=none`. */
function runnerOfAllFiles(host: Host): DetectedRunner {
  return {
    context: createContext(host, { run: inheritedRun(host) ?? startRun(host), workerId: anyWorkerId(host.env) }),
    servesManyFiles: true,
    beforeWrite: (state) => requireValuesInGlobalSetup(host, state, "Put `testenv --` before the command."),
    attach(session) {
      session.events.runStarts?.();
      prepareForChildren(session);
      // Node 22 would drop a hook that is added now.
      whenTestsAreDeclared(() => addHooksForAnyFile(session, "all files"));
    },
  };
}

/** The process that `node --test` or `run()` has started for one test file. */
function childForFile(host: Host, testFile: string): DetectedRunner {
  const run = runOfWorker(host, process.ppid);
  const searchFolder = folderOfProgram(host, testFile);
  const reportError = (text: string): void => reportAsFailedTest(host, text);
  return {
    // Node 20 gives no worker id, and later versions hand theirs out in rotation.
    context: createContext(host, { run, testFile, searchFolder, reportError, ...takeFreeWorkerId(host, run) }),
    beforeWrite: (state) => requireValuesInGlobalSetup(host, state, USE_REQUIRE),
    attach(session) {
      prepareForChildren(session);
      if (session.events.fileLoaded || session.events.testStarts) {
        whenTestsAreDeclared(() => addHooks(session, "one file"));
      }
    },
  };
}

/** The project itself may be below a node_modules. */
function isInstalled(host: Host, program: string): boolean {
  if (packageOf(program) === undefined) return false;
  return packageOf(pathsFor(host.platform).relative(host.cwd(), program)) !== undefined;
}

export function detectNodeTest(host: Host): DetectedRunner | undefined {
  if (!IS_NODE) return undefined;
  if (host.env.get("NODE_TEST_CONTEXT") === undefined) {
    if (!process.execArgv.includes("--test")) return undefined;
    return runsFilesItself(host) ? runnerOfAllFiles(host) : parentOfFiles(host);
  }
  // Whatever a test has started, at any remove, only inherits the variable. So does an installed program.
  if (descendsFromTest(host)) return undefined;
  const program = programPath();
  return program && !isInstalled(host, program) ? childForFile(host, program) : undefined;
}
