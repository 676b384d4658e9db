// With `restoreMocks`, Jest takes away a test's mocks of the environment only as the next test starts. The leak check
// needs that done sooner, and only for those mocks, since an `afterAll` may still use the others.
// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { unwatched } from "../../host/watcher.ts";

type ReplaceProperty = (object: object, key: string, value: unknown) => { restore(): void };

declare const require: (name: string) => { readonly jest: { readonly replaceProperty?: ReplaceProperty } };

/** Jest has it from 29.4, and gives it only to CommonJS. */
function findReplaceProperty(): ReplaceProperty | undefined {
  try {
    return require("@jest/globals").jest.replaceProperty;
  } catch {
    return undefined;
  }
}

/** For a property that has been replaced already, Jest gives the way back to its first value. */
function restoreReplaced(replaceProperty: ReplaceProperty): void {
  replaceProperty(process, "env", process.env).restore();
  for (const [name, value] of Object.entries(process.env)) replaceProperty(process.env, name, value).restore();
}

export class EnvMocks {
  private readonly replaceProperty = findReplaceProperty();
  private readonly restoreAllMocks: () => void;
  /** Jest does not show its config to a sandbox. A mock of this object shows whether it restores mocks. */
  private readonly probe = { isMocked: false };
  private restoresMocks: boolean | undefined;

  /** `restoreAllMocks` is Jest's own hook, for where the mocks of the environment cannot be singled out. */
  constructor(restoreAllMocks: () => void) {
    this.restoreAllMocks = restoreAllMocks;
  }

  beforeJestsHook(): void {
    if (this.restoresMocks === undefined) this.replaceProperty?.(this.probe, "isMocked", true);
  }

  afterJestsHook(): void {
    this.restoresMocks ??= !this.probe.isMocked;
  }

  /** Takes away those that Jest is going to. */
  restore(isProcessReplaced: boolean): void {
    if (!this.restoresMocks) return;
    const { replaceProperty } = this;
    if (!replaceProperty || isProcessReplaced) return this.restoreAllMocks();
    try {
      unwatched(() => restoreReplaced(replaceProperty));
    } catch {
      // It refuses a getter, such as one that `spyOn` has mocked.
      this.restoreAllMocks();
    }
  }
}
