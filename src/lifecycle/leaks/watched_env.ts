import { NameSet } from "../../base/name_set.ts";
import { quote } from "../../base/text.ts";
import { type Environment, type Host, nameKey } from "../../host/host.ts";
import { plainProperty } from "../../host/process_env.ts";
import { namesThatDiffer, type Snapshot, valueIn } from "../../host/snapshot.ts";
import { type EnvProperty, identityOf, putBackEnvProperty, readEnvProperty } from "./env_property.ts";

/** The environment at one moment. */
export interface Look {
  /** The object that `process.env` is, as far as a comparison goes. */
  readonly object: object;
  readonly values: Snapshot;
}

/** A look that can be gone back to. */
export interface SavedLook extends Look {
  readonly property: EnvProperty;
  /** The values behind `process.env`, where there are any: in Jest's real process, or in `Deno.env`. */
  readonly behind?: Snapshot;
}

/** The setup itself changes these while tests run. */
const CHANGED_BY_SETUP = ["TESTENV_SHOWN", "TESTENV_FILES_*", "TESTENV_PARENT"];

function lockedWarning(what: string): string {
  return `The leak check cannot put back ${what}, because it has a getter or is read-only. Later tests may see what ` +
    "an earlier one has left. Reset it in an afterEach.";
}

/** The environment as the leak check looks at it, and puts it back. */
export class WatchedEnv {
  private readonly host: Host;
  private readonly env: Environment;
  private readonly behind: Environment | undefined;
  private readonly leftAlone: NameSet;
  private readonly firstProcess = globalThis.process;
  private readonly warn: (message: string) => void;

  constructor(host: Host, mayLeak: readonly string[], warn: (message: string) => void) {
    this.host = host;
    this.warn = warn;
    this.env = host.processEnv ?? host.env;
    this.behind = host.processEnv ? host.env : host.outerEnv;
    this.leftAlone = new NameSet(nameKey(host.platform), [...CHANGED_BY_SETUP, ...mayLeak]);
  }

  look(): Look {
    return this.lookThrough(readEnvProperty(this.host));
  }

  save(): SavedLook {
    const property = readEnvProperty(this.host);
    return { ...this.lookThrough(property), property, behind: this.behind?.snapshot() };
  }

  private lookThrough(property: EnvProperty): Look {
    return { object: identityOf(this.host, property), values: this.env.snapshot() };
  }

  /** Whether something else than at the start stands for `process` itself. */
  isProcessReplaced(): boolean {
    return globalThis.process !== this.firstProcess;
  }

  /** The variables that differ between two looks, apart from those that may leak. */
  changedNames(before: Look, after: Look): string[] {
    return namesThatDiffer(before.values, after.values).filter((name) => !this.leftAlone.has(name));
  }

  differs(before: Look, after: Look): boolean {
    return before.object !== after.object || this.changedNames(before, after).length > 0;
  }

  /** For a variable that a test has made read-only. A getter must stay, since later tests may rely on it. */
  private redefine(name: string, value: string): boolean {
    const object = this.host.envObject.get();
    if (Object.getOwnPropertyDescriptor(object, name)?.get) return false;
    return Reflect.defineProperty(object, name, plainProperty(value));
  }

  private putBackValue(name: string, value: string | undefined): void {
    try {
      this.env.set(name, value);
    } catch {
      const isBack = value !== undefined && this.redefine(name, value);
      if (!isBack) this.warn(lockedWarning(quote(name)));
    }
  }

  /** Puts back the values behind `process.env`, except the ones in `toLeave`. */
  putBackBehind(saved: SavedLook, toLeave: readonly string[] = []): void {
    if (!this.behind || !saved.behind) return;
    for (const name of namesThatDiffer(saved.behind, this.behind.snapshot())) {
      if (!toLeave.includes(name) && !this.leftAlone.has(name)) this.behind.set(name, valueIn(saved.behind, name));
    }
  }

  /** Puts back the `changed` variables as they were saved, and those behind them, except the ones in `toLeave`. */
  putBackValues(saved: SavedLook, changed: readonly string[], toLeave: readonly string[] = []): void {
    for (const name of changed) {
      if (!toLeave.includes(name)) this.putBackValue(name, valueIn(saved.values, name));
    }
    this.putBackBehind(saved, toLeave);
  }

  /** Puts back `process.env` itself, and then its values. If the first cannot be done, a leak gets a warning. */
  putBackAll(saved: SavedLook, isLeak: boolean): void {
    const isBack = putBackEnvProperty(this.host, saved.property);
    if (isBack) return this.putBackValues(saved, this.changedNames(saved, this.look()));
    // What a getter gives is a mock's own object, which must not be written to.
    this.putBackBehind(saved);
    if (isLeak) this.warn(lockedWarning("process.env"));
  }

  /** Makes what changes until the result is called count as having been there in each of the `earlier` looks. */
  ignoreChanges(earlier: (from: Look) => (Look & Partial<SavedLook>)[]): () => void {
    let from: SavedLook | undefined = this.save();
    return () => {
      if (!from) return;
      const now = this.save();
      for (const look of earlier(from)) {
        if (now.object !== from.object) Object.assign(look, { object: now.object, property: now.property });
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
