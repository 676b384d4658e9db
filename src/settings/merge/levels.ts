// deno-lint-ignore-file no-process-global -- it may be missing, so it cannot be imported
import { type Restorable, restorable, whileRunning } from "../../base/disposable.ts";
import { builtin } from "../../host/builtin.ts";

interface Storage<T> {
  getStore(): T | undefined;
  run<R>(store: T, run: () => R): R;
}

function newStorage<T>(): Storage<T> | undefined {
  type Hooks = { AsyncLocalStorage?: new () => Storage<T> } | undefined;
  const hooks = (typeof process === "undefined" ? undefined : builtin("node:async_hooks")) as Hooks;
  const { AsyncLocalStorage } = hooks ?? globalThis as NonNullable<Hooks>;
  return AsyncLocalStorage && new AsyncLocalStorage();
}

/** The overrides that hold for the code that is running: those for everyone, then those of each call that it is in. */
export class Levels<T> {
  private readonly shared: T[];
  private storage: Storage<T[][]> | undefined;

  constructor(base: T) {
    this.shared = [base];
  }

  all(): readonly T[] {
    const own = this.storage?.getStore();
    return own ? this.shared.concat(...own) : this.shared;
  }

  /** Adds a level until it is restored. Inside a call, it holds for that call alone. */
  push(level: T): Restorable {
    const list = this.storage?.getStore()?.at(-1) ?? this.shared;
    list.push(level);
    return restorable(() => list.splice(list.indexOf(level), 1));
  }

  within<R>(level: T, run: () => R): R {
    this.storage ??= newStorage();
    // A page cannot follow a call through its promises, so there the level holds for all until the call is done.
    if (!this.storage) return whileRunning(run, this.push(level).restore);
    return this.storage.run([...this.storage.getStore() ?? [], [level]], run);
  }
}
