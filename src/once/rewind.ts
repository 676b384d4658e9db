import { checksum } from "../base/checksum.ts";
import { listNames } from "../base/text.ts";
import { stillAutoloaded } from "../host/autoload.ts";
import { type Host, nameKey } from "../host/host.ts";
import type { Load } from "../load/load.ts";
import type { Value } from "../resolve/expand.ts";
import type { Start } from "../resolve/variables.ts";
import { isLost, LOST_MARK } from "./marks.ts";
import { FOREIGN, markedValue, type Note, type SourceNote, type VariableNote } from "./note.ts";
import { resetsChanges, type Situation } from "./situation.ts";

/** A variable that the earlier run changed. */
export interface Applied {
  readonly name: string;
  readonly original: VariableNote[1];
  /** What it holds now, with the worker's id marked if it is as the run left it. */
  readonly current: string | undefined;
  readonly intact: boolean;
  /** Someone changed it on purpose since, and it is theirs now. */
  readonly foreign: boolean;
}

/** The environment as it was before any run of testenv, and what the last run made of it. */
export interface History extends Start {
  /** By key. */
  readonly applied: ReadonlyMap<string, Applied>;
  /** The variables that this run needed and whose originals are gone. */
  readonly missed: Set<string>;
  /** The values that the earlier run had from a source that this one cannot read. */
  replay(source: string): [name: string, value: Value | undefined][];
}

export function noHistory(present: Start): History {
  return { ...present, applied: new Map(), missed: new Set(), replay: () => [] };
}

/** Goes back to before the run that left the note. In a `repeat`, the config and the flags are that run's. */
export function rewind(host: Host, present: Start, note: Note, repeat: boolean, situation: Situation): History {
  const key = nameKey(host.platform), resets = resetsChanges(host, note, situation);
  const applied = new Map<string, Applied>(), autoloaded = stillAutoloaded(host);
  for (const variable of note.variables) {
    const [name, original, sum] = variable;
    // Another loader may have written over what the run left, and that is nobody's wish.
    const real = markedValue(host.env.get(name), variable, note), isReloaded = autoloaded.has(name);
    const current = checksum(real) === sum ? real : present.get(name)?.text;
    const intact = checksum(current) === sum;
    const foreign = sum === FOREIGN || (!intact && !resets && !isReloaded && !situation.overwrites?.includes(name));
    // To another config, someone's own change is just what it inherits.
    if (repeat || !foreign) applied.set(key(name), { name, original, current, intact, foreign });
  }
  const missed = new Set<string>();
  const lose = (name: string): Value | undefined => repeat ? { text: LOST_MARK, secret: true } : void missed.add(name);

  function replayed([name, wasLast, secret]: SourceNote): [string, Value | undefined] {
    const variable = applied.get(key(name));
    if (!variable) return [name, present.get(name)];
    if (!wasLast || !variable.intact) return [name, lose(name)];
    return [name, variable.current === undefined ? undefined : { text: variable.current, secret: secret === 1 }];
  }

  return {
    applied,
    missed,
    allows: present.allows,
    get(name) {
      const original = applied.get(key(name))?.original;
      if (original === undefined) return present.get(name);
      return original === false ? lose(name) : original === null ? undefined : { text: original };
    },
    names() {
      // What a runner or a test has added since the one run that counts is not for a repeat to drop.
      const others = repeat && !resets ? [] : present.names().filter((name) => !applied.has(key(name)));
      const replaced = [...applied.values()].filter(({ original }) => original !== null).map(({ name }) => name);
      return [...new Set([...others, ...autoloaded.keys(), ...replaced])];
    },
    replay: (source) => note.sources.find(([each]) => each === source)?.[1].map(replayed) ?? [],
  };
}

/** Makes the changes of a load that started from `history` into changes to the environment as it is now. */
export function fastForward({ changes, variables }: Load, history: History): void {
  changes.forEach((text, name) => {
    if (!isLost(text)) return;
    const applied = history.applied.get(variables.key(name));
    if (!applied) history.missed.add(name);
    changes.set(name, applied?.current);
  });
  history.applied.forEach(({ name, current, foreign }, key) => {
    const step = variables.changed.get(key);
    if (foreign) changes.set(step?.name ?? name, current);
    else if (!step) {
      const original = history.get(name)?.text;
      changes.set(name, isLost(original) ? current : original);
    }
  });
}

export function describeMissed(missed: Set<string>): string {
  const names = listNames([...missed]);
  return `Left ${names} unset: another config replaced or removed the value earlier in this run, ` +
    "and it is not kept because it may be secret. Run the tests of each config separately.";
}
