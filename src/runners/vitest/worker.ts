// An import of "vitest" would need a setup module for Vitest alone, and the package to find Vitest. So the adapter goes
// by what Vitest leaves on a worker's global object.
import type { Guard } from "../../config/types.ts";
import type { FlagDefaults } from "../../run/context.ts";

/** A file, a suite or a test. */
export interface Task {
  readonly name?: string;
  readonly suite?: Task;
  readonly file?: Task;
  /** Vitest assigns this to a file once its setup files have run. */
  setupDuration?: number;
  result?: { state: string; duration?: number; errors?: object[]; hooks?: { beforeEach?: string; afterEach?: string } };
}

export interface TestContext {
  readonly task: Task;
  onTestFinished(listener: () => void): void;
}

export type Hook = (context: TestContext) => void;
export type AroundHook = (runTest: () => Promise<void>, context: TestContext) => Promise<void>;
export type Fixture = (context: object, use: (value: unknown) => unknown) => unknown;

export interface Extendable {
  extend?(...args: unknown[]): Extendable;
}

export interface WorkerState {
  readonly filepath?: string;
  /** The file, suite or test that is about to run. */
  current?: Task;
  readonly providedContext?: { readonly testenv?: Handover | null };
  readonly config: {
    readonly root: string;
    readonly mode?: string;
    readonly env?: Record<string, unknown>;
    readonly isolate?: boolean;
    readonly pool?: string;
    /** Before Vitest 4. */
    readonly poolOptions?: Record<string, { readonly isolate?: boolean } | undefined>;
    readonly unstubEnvs?: boolean;
    readonly unstubGlobals?: boolean;
    readonly restoreMocks?: boolean;
  };
}

/** What the plugin knows and a worker cannot. */
export interface Handover {
  /** The names in `test.env`. */
  readonly testEnvNames: string[];
  /** The shell's values for the variables that Vitest writes over. */
  readonly shellValues: Record<string, string | undefined>;
  readonly envDir?: string;
  readonly flagDefaults: FlagDefaults;
  /** For workerd, where the setup has no applied state to go by. */
  readonly expected: {
    /** For each variable that the config sets, keeps or unsets by name. */
    readonly checksums: Record<string, number>;
    readonly guards: Guard[];
    readonly secrets: string[];
  };
}

export interface Api {
  readonly test: Extendable;
  beforeEach(hook: Hook): void;
  /** From Vitest 4.1. */
  readonly aroundEach?: unknown;
  readonly TestRunner?: {
    getCurrentSuite?(): { on(name: "beforeEach" | "aroundEach", hook: Hook | AroundHook): void };
    getSuiteHooks?(suite: Task): { readonly aroundEach?: readonly unknown[] };
  };
  readonly vi: {
    unstubAllEnvs(): void;
    unstubAllGlobals(): void;
    restoreAllMocks(): void;
    isMockFunction(value: unknown): value is { mockRestore(): void };
  };
}

interface VitestGlobals {
  readonly __vitest_worker__?: WorkerState;
  readonly __vitest_index__?: Api;
}

export const vitestGlobals: VitestGlobals = globalThis as VitestGlobals;

export function sharesWorker({ config }: WorkerState): boolean {
  return (config.poolOptions?.[config.pool ?? ""]?.isolate ?? config.isolate) === false;
}

/** As messages show it. */
export const TEST_ENV = "Vitest's test.env";
