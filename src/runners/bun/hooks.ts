import type { Session } from "../adapter.ts";
import { fileAdmitter } from "../next_file.ts";
import { guardFiles } from "./leaks.ts";
import { addFirstHook, type BunTest } from "./test_module.ts";

interface Resolver {
  onResolve(options: { filter: RegExp }, listener: (what: { path: string; importer: string }) => undefined): void;
}

declare const Bun: {
  readonly main: string;
  plugin(plugin: { name: string; setup(build: Resolver): void }): void;
};

/** A test file can have any name. Modules import each other by relative paths, and so cost no call. */
const ABSOLUTE_PATH = /^(\/|[A-Za-z]:)/;

const USUAL_NAME = /[._](test|spec)\.[cm]?[jt]sx?$/;

const WAY_OUT = "Pass --isolate to `bun test`, which needs a newer Bun than 1.2, " +
  "or run the tests of each config separately.";

/** For a file that has its own preload and its own environment, as with --isolate. */
export function checkOneFile({ checkFile }: Session, test: BunTest): void {
  if (checkFile) test.beforeAll(() => checkFile());
}

/** One process can run many files, and the preload runs only before the first. */
export function followFiles(session: Session, test: BunTest): void {
  const { checkFile, excuseEarlierFiles, fileGuard, tempDirs } = session;
  const admitFile = fileAdmitter(session, WAY_OUT);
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

  let afterFile: (() => void) | undefined;
  test.afterAll(() => afterFile?.());

  let hasBegun = false;
  function isTestFile(path: string, importer: string): boolean {
    if (path === Bun.main) return true;
    // In Bun 1.2, `Bun.main` still names the file before. Only a preload has no importer either, and those come first.
    return (importer === "" || importer === "bun:main") && (hasBegun || USUAL_NAME.test(path));
  }

  /** Bun resolves a test file before it runs any of it, and a hook that is added then is the file's first. */
  function onResolve({ path, importer }: { path: string; importer: string }): undefined {
    if (isOver || !isTestFile(path, importer)) return;
    hasBegun = true;
    onFile?.(path);
    excuseEarlierFiles?.();
    if (path === current) return;
    current = path;
    afterFile = admitFile(path) ?? afterFile;
    // Some versions run the preload's afterAll after each file, and not only after the last.
    tempDirs?.hold();
    if (checkFile) addFirstHook(test, () => checkFile());
  }
  Bun.plugin({ name: "testenv", setup: (build) => build.onResolve({ filter: ABSOLUTE_PATH }, onResolve) });
}
