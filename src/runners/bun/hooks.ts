import { pathsFor } from "../../host/paths.ts";
import type { Session } from "../adapter.ts";
import { sameConfigCheck } from "../same_config.ts";
import { guardFiles } from "./leaks.ts";
import { addFirstHook, type BunTest } from "./test_module.ts";

interface Resolver {
  onResolve(options: { filter: RegExp }, listener: (what: { path: string; importer: string }) => undefined): void;
}

declare const Bun: {
  readonly main: string;
  plugin(plugin: { name: string; setup(build: Resolver): void }): void;
};

/** The names by which `bun test` finds its files. */
const TEST_FILE = /[._](test|spec)\.[cm]?[jt]sx?$/;

const WAY_OUT = "Pass --isolate to `bun test`, which needs a newer Bun than 1.2, " +
  "or run the tests of each config separately.";

/** For a file that has its own preload and its own environment, as with --isolate. */
export function checkOneFile({ checkFile }: Session, test: BunTest): void {
  if (checkFile) test.beforeAll(() => checkFile());
}

/** One process can run many files, and the preload runs only before the first. */
export function followFiles(session: Session, test: BunTest): void {
  const { checkFile, excuseEarlierFiles, fileGuard, tempDirs } = session;
  const requireSameConfig = sameConfigCheck(session, WAY_OUT);
  const onFile = fileGuard && guardFiles(session, fileGuard, test);
  let current = Bun.main;
  let isOver = false;
  // With --isolate, Bun 1.3 asks the plugin of the file before about the next one.
  if (test.onTestFinished) {
    test.afterAll(() => {
      isOver = true;
    });
  }
  if (checkFile) test.beforeAll(() => checkFile());
  // With --rerun-each, the preload's hooks run for each round, and the file is not resolved again.
  if (excuseEarlierFiles) test.afterAll(excuseEarlierFiles);

  const { dirname } = pathsFor(session.host.platform);
  const foldersSeen = new Set<string>();
  function beginFile(path: string): void {
    current = path;
    const folder = dirname(path);
    if (!foldersSeen.has(folder)) requireSameConfig(path);
    foldersSeen.add(folder);
    // Some versions run the preload's afterAll after each file, and not only after the last.
    tempDirs?.hold();
  }

  /** Bun resolves a test file before it runs any of it, and a hook that is added then is the file's first. */
  function onResolve({ path, importer }: { path: string; importer: string }): undefined {
    const isImportedByModule = path !== Bun.main && importer !== "" && importer !== "bun:main";
    if (isOver || isImportedByModule) return;
    onFile?.(path, "before it loads");
    excuseEarlierFiles?.();
    if (path === current) return;
    beginFile(path);
    if (checkFile) addFirstHook(test, () => checkFile());
  }
  Bun.plugin({ name: "testenv", setup: (build) => build.onResolve({ filter: TEST_FILE }, onResolve) });

  // A file with another kind of name shows only when its first test starts.
  let lastMain = Bun.main;
  test.beforeEach(() => {
    const isNewFile = Bun.main !== lastMain && Bun.main !== current;
    lastMain = Bun.main;
    onFile?.(isNewFile ? Bun.main : current, "in a test");
    if (!isNewFile) return;
    beginFile(Bun.main);
    checkFile?.();
  });
}
