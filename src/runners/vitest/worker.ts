// An import of "vitest" would need a setup module for Vitest alone, and the package to find Vitest. So the adapter goes
// by what Vitest leaves on a worker's global object.

export interface Task {
  readonly mode?: string;
  result?: { state: string; errors?: object[] };
}

export type Hook = (context: { task: Task; onTestFinished(listener: () => void): void }) => void;
export type Fixture = (context: object, use: (value: unknown) => unknown) => unknown;

export interface Extendable {
  extend?(...args: unknown[]): Extendable;
}

export interface WorkerState {
  readonly filepath?: string;
  /** The file, suite or test that is about to run. */
  current?: Task;
  readonly providedContext?: { readonly testenv?: Handover };
  readonly config: {
    readonly root: string;
    readonly env?: Record<string, unknown>;
    readonly unstubEnvs?: boolean;
    readonly unstubGlobals?: boolean;
    readonly restoreMocks?: boolean;
  };
}

/** What the plugin knows and a worker cannot. */
export interface Handover {
  /** The names in `test.env`. */
  readonly own: string[];
  /** The shell's values for the variables that Vitest writes over. */
  readonly hidden: Record<string, string | undefined>;
  readonly envDir?: string;
}

export interface Api {
  readonly test: Extendable;
  beforeEach(hook: Hook): void;
  readonly TestRunner?: { getCurrentSuite?(): { on(name: "beforeEach", hook: Hook): void } };
  readonly vi: Record<"unstubAllEnvs" | "unstubAllGlobals" | "restoreAllMocks", () => void>;
}

interface VitestGlobals {
  readonly __vitest_worker__?: WorkerState;
  readonly __vitest_index__?: Api;
}

export const vitestGlobals: VitestGlobals = globalThis as VitestGlobals;

/** As messages show it. */
export const TEST_ENV = "Vitest's test.env";
