// Bun has no hook for the start of a test file. But it asks its plugins to resolve the file before it runs any of it.
import type { BunTest } from "./test_module.ts";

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

/** Calls `listener` before each test file loads, perhaps more than once. A hook that it adds is that file's first. */
export function onEachTestFile(bunTest: BunTest, listener: (path: string) => void): void {
  let hasBegun = false;
  let isOver = false;
  // With --isolate, Bun 1.3 asks the plugin of the file before about the next one.
  if (bunTest.onTestFinished) {
    bunTest.afterAll(() => {
      isOver = true;
    });
  }

  function isTestFile(path: string, importer: string): boolean {
    if (path === Bun.main) return true;
    // In Bun 1.2, `Bun.main` still names the file before. Only a preload has no importer either, and those come first.
    return (importer === "" || importer === "bun:main") && (hasBegun || USUAL_NAME.test(path));
  }

  function onResolve({ path, importer }: { path: string; importer: string }): undefined {
    if (isOver || !isTestFile(path, importer)) return;
    hasBegun = true;
    listener(path);
  }
  Bun.plugin({ name: "testenv", setup: (build) => build.onResolve({ filter: ABSOLUTE_PATH }, onResolve) });
}
