// What to add to a config so that the tests no longer depend on the shell.
import { NameSet } from "../base/name_set.ts";
import type { ConfigLine, UseLine } from "./log.ts";

export interface Advice {
  /** The config's path, or nothing if there is none. */
  readonly config: string;
  /** The whole list, unless the config has all of it already. */
  readonly inherit?: string[];
  /** The config has a list, which this one replaces. */
  readonly hasInherit: boolean;
  /** The secrets that need an entry. */
  readonly toEmpty: string[];
  /** The secrets that have one, but with no value. */
  readonly toFill: string[];
}

/** `reads` are those of values from outside the config. `needed` are the names that `inherit` keeps by itself. */
export function adviceFor(
  config: ConfigLine,
  reads: UseLine[],
  needed: NameSet,
  key: (name: string) => string,
): Advice {
  const isListed = new NameSet(key, config.inherit ?? []);
  const isMarked = new NameSet(key, config.secrets);
  const isOpen = (name: string): boolean => !isListed.has(name) && !needed.has(name);
  const open = reads.filter(({ name }) => isOpen(name) && !config.set.includes(name) && !config.takes.includes(name));
  const secrets = new Set(open.filter((read) => read.isSecret || isMarked.has(read.name)).map(({ name }) => name));
  const plain = open.map(({ name }) => name).filter((name) => !secrets.has(name));

  const toList = [...plain, ...config.takes].filter(isOpen);
  const hasInherit = config.inherit !== undefined;
  const sorted = [...secrets].sort();
  return {
    config: config.config,
    inherit: toList.length > 0 || !hasInherit ? [...new Set([...config.inherit ?? [], ...toList])].sort() : undefined,
    hasInherit,
    toEmpty: sorted.filter((name) => !config.entries.includes(name)),
    toFill: sorted.filter((name) => config.entries.includes(name)),
  };
}
