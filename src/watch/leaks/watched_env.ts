import { NameSet } from "../../base/name_set.ts";
import { quote } from "../../base/text.ts";
import { type Environment, type Host, nameKey } from "../../host/host.ts";
import { namesThatDiffer, type Snapshot, valueIn } from "../../host/snapshot.ts";

/** The environment at one moment. */
export interface Look {
  /** The object that `process.env` is. */
  readonly object: object;
  readonly values: Snapshot;
}

/** A look that can be gone back to. */
export interface SavedLook extends Look {
  /** The values behind `process.env`, where there are any: in Jest's real process, or in `Deno.env`. */
  readonly behind?: Snapshot;
}

/** The setup itself changes these while tests run. */
const CHANGED_BY_SETUP = ["TESTENV_SHOWN", "TESTENV_RUNNING", "TESTENV_PARENT"];

function readOnlyWarning(name: string): string {
  return `The leak guard cannot put back ${quote(name)}, because a test has made it read-only. ` +
    "Define it with configurable: true, and do not freeze process.env.";
}

/** The environment as the leak guards look at it, and put it back. */
export class WatchedEnv {
  private readonly host: Host;
  private readonly env: Environment;
  private readonly behind: Environment | undefined;
  private readonly leftAlone: NameSet;
  private readonly warn: (message: string) => void;

  constructor(host: Host, mayLeak: readonly string[], warn: (message: string) => void) {
    this.host = host;
    this.warn = warn;
    this.env = host.processEnv ?? host.env;
    this.behind = host.processEnv ? host.env : host.outerEnv;
    this.leftAlone = new NameSet(nameKey(host.platform), [...CHANGED_BY_SETUP, ...mayLeak]);
  }

  look(): Look {
    return { object: this.host.envObject.get(), values: this.env.snapshot() };
  }

  save(): SavedLook {
    return { ...this.look(), behind: this.behind?.snapshot() };
  }

  /** The variables that differ between two looks, apart from those that may leak. */
  changedNames(before: Look, after: Look): string[] {
    return namesThatDiffer(before.values, after.values).filter((name) => !this.leftAlone.has(name));
  }

  differs(before: Look, after: Look): boolean {
    return before.object !== after.object || this.changedNames(before, after).length > 0;
  }

  /** For a variable that a test has made a getter, or read-only. It tells whether that has worked. */
  private redefine(name: string, value: string): boolean {
    const property = { value, writable: true, enumerable: true, configurable: true };
    return Reflect.defineProperty(this.host.envObject.get(), name, property);
  }

  private putBackValue(name: string, value: string | undefined): void {
    try {
      this.env.set(name, value);
    } catch {
      const isBack = value !== undefined && this.redefine(name, value);
      if (!isBack) this.warn(readOnlyWarning(name));
    }
  }

  /** Puts back each variable as it was saved, except those in `toLeave`. `now` is a look that is still true. */
  putBackValues(saved: SavedLook, now: Look, toLeave: readonly string[] = []): void {
    for (const name of this.changedNames(saved, now)) {
      if (!toLeave.includes(name)) this.putBackValue(name, valueIn(saved.values, name));
    }
    if (!this.behind || !saved.behind) return;
    for (const name of namesThatDiffer(saved.behind, this.behind.snapshot())) {
      if (!toLeave.includes(name) && !this.leftAlone.has(name)) this.behind.set(name, valueIn(saved.behind, name));
    }
  }

  /** Puts back `process.env` itself, and then its values. */
  putBackAll(saved: SavedLook): void {
    if (this.host.envObject.get() !== saved.object) this.host.envObject.set(saved.object);
    this.putBackValues(saved, this.look());
  }

  /** Makes what changes until the result is called count as having been there in each of the `earlier` looks. */
  excuse(earlier: () => SavedLook[]): () => void {
    let from: SavedLook | undefined = this.save();
    return () => {
      if (!from) return;
      const now = this.save();
      for (const look of earlier()) {
        copyChanges(from.values, now.values, look.values);
        if (from.behind && now.behind && look.behind) copyChanges(from.behind, now.behind, look.behind);
      }
      from = undefined;
    };
  }
}

function copyChanges(from: Snapshot, to: Snapshot, target: Snapshot): void {
  for (const name of namesThatDiffer(from, to)) target[name] = valueIn(to, name);
}
