// As much of Mocha's suites, tests and hooks as the adapter uses.

export type HookType = "beforeAll" | "beforeEach" | "afterEach" | "afterAll";

export interface MochaTest {
  readonly file?: string;
  readonly parent: Suite;
  readonly state?: string;
  pending: boolean;
  fullTitle(): string;
}

/** What `this` is in a hook. */
export interface HookContext {
  /** The hook itself. An error that it is given fails the current test, and the run goes on. */
  readonly test: { readonly parent: Suite; error(error: Error): void };
  readonly currentTest: MochaTest;
}

export type HookFunction = (this: HookContext) => void;

export interface Suite extends Record<HookType, (title: string, hook: HookFunction) => void> {
  readonly file?: string;
  readonly parent?: Suite;
  readonly suites: readonly Suite[];
  readonly tests: readonly MochaTest[];
  getHooks(type: HookType): { readonly fn?: unknown }[];
}

const ours = new WeakSet<object>();

export function addLastHook(suite: Suite, type: HookType, hook: HookFunction): void {
  ours.add(hook);
  suite[type]("testenv", hook);
}

/**
 * Patches a suite's list of hooks, since Mocha can only add one at the end
 * (https://github.com/mochajs/mocha/blob/main/lib/suite.js). It can go once Mocha can add one at the start.
 */
export function addFirstHook(suite: Suite, type: HookType, hook: HookFunction): void {
  addLastHook(suite, type, hook);
  const hooks = suite.getHooks(type);
  // A suite that is skipped takes none.
  if (hooks.at(-1)?.fn === hook) hooks.unshift(hooks.pop()!);
}

export function hasUsersHook(suite: Suite | undefined, type: HookType): boolean {
  if (!suite) return false;
  return suite.getHooks(type).some(({ fn }) => !ours.has(fn as object)) || hasUsersHook(suite.parent, type);
}

export function filesOf({ tests, suites }: Suite): string[] {
  return [...tests.flatMap(({ file }) => file ?? []), ...suites.flatMap(filesOf)];
}

export function rootOf(suite: Suite): Suite {
  return suite.parent ? rootOf(suite.parent) : suite;
}
