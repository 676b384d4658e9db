type Hook = (hook: () => void) => void;

/** As much of bun:test as is used here. */
export interface BunTest {
  readonly beforeAll: Hook;
  readonly afterAll: Hook;
  readonly beforeEach: Hook;
  readonly afterEach: Hook;
  /** It came early in Bun 1.3. */
  readonly onTestFinished?: Hook;
  aroundAll?(hook: (runFile: () => Promise<void>) => Promise<void>): void;
  aroundEach?(hook: (runTest: () => Promise<void>) => Promise<void>): void;
}

/** For a test file that is about to load: `hook` runs before any of the file's own. */
export function addFirstHook(test: BunTest, hook: () => void): void {
  let hasRun = false;
  function runOnce(): void {
    if (hasRun) return;
    hasRun = true;
    hook();
  }

  // In a file whose tests are all skipped, an aroundAll does not run.
  test.beforeAll(runOnce);
  test.aroundAll?.((runFile) => {
    runOnce();
    return runFile();
  });
}
