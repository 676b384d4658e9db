// Weighs what the processes of an audit have logged.
import { readByRuntimes } from "../apply/read_at_start.ts";
import { type Names, NameSet } from "../base/name_set.ts";
import { machineVariables, SYSTEM_NEEDS, systemVariables } from "../resolve/machine_variables.ts";
import { type Advice, adviceFor } from "./advice.ts";
import type { AuditLine, ConfigLine, SourcePlace, UseLine } from "./log.ts";
import { sortUses } from "./uses.ts";

const KINDS = ["undeclared", "missing", "unused"] as const;

export interface Finding {
  readonly kind: typeof KINDS[number];
  readonly name: string;
  readonly place: SourcePlace | undefined;
  readonly loadedFrom?: string;
}

export interface Audit {
  readonly findings: Finding[];
  /** For each config that a setup has applied. */
  readonly advice: Advice[];
  /** See `Uses`. */
  readonly wholes: UseLine[];
  /** A variable that nothing has read is not called unused, since tests that did not run may read it. */
  readonly hasUncertainUnused: boolean;
}

/** What is known of the run apart from its logs. */
export interface Circumstances {
  readonly key: (name: string) => string;
  /** The names and patterns that runners set for themselves. */
  readonly runnerVariables: string[];
  /** The shell's NODE_ENV. Where it has none, a runner sets one. */
  readonly nodeEnv: string | undefined;
  /** Whether the tests of every package that may take values from this file have run. */
  haveAllReadersRun(file: string): boolean;
}

/** The configs that a setup has applied, by their paths. */
function appliedConfigs(lines: AuditLine[]): Map<string, ConfigLine> {
  const applied = new Set(lines.filter(({ kind }) => kind === "setup").map(({ config }) => config));
  const configs = new Map<string, ConfigLine>();
  for (const line of lines) {
    if (line.kind === "config" && applied.has(line.config) && !configs.has(line.config)) configs.set(line.config, line);
  }
  return configs;
}

/** One for each kind and name, in the order of the report. */
function sortedOnce(findings: Finding[]): Finding[] {
  const first = new Map(findings.toReversed().map((finding) => [`${finding.kind} ${finding.name}`, finding]));
  return [...first.values()].sort((a, b) =>
    KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || (a.name < b.name ? -1 : 1)
  );
}

export function weigh(lines: AuditLine[], circumstances: Circumstances): Audit {
  const { key, runnerVariables, nodeEnv = "test", haveAllReadersRun } = circumstances;
  const setOf = (names: Names[] = []): NameSet => new NameSet(key, names);
  const needed = setOf([...SYSTEM_NEEDS.split(" "), ...runnerVariables]);
  const systems = setOf(systemVariables());
  const machines = setOf(machineVariables());
  const runtimes = setOf(readByRuntimes());
  const configs = appliedConfigs(lines);
  const { reads, wholes, isOnlySaved } = sortUses(lines.filter((line) => "name" in line), systems);
  const ofTests = reads.filter((read) => read.by !== "runner" && !needed.has(read.name) && !isOnlySaved(read));

  function isFromOutside({ name, by, source }: UseLine): boolean {
    if (source !== "setup" && source !== "loader") return false;
    if (name === "NODE_ENV" && nodeEnv === "test") return false;
    return by === "project" || !machines.has(name);
  }
  const fromOutside = ofTests.filter(isFromOutside);

  const findings: Finding[] = [];
  for (const { name, place, loadedFrom, config } of fromOutside) {
    const isDeclared = systems.has(name) || setOf(configs.get(config)?.names).has(name);
    if (!isDeclared) findings.push({ kind: "undeclared", name, place, loadedFrom });
  }
  for (const { name, place, config } of ofTests.filter(({ by, source }) => by === "project" && source === "unset")) {
    const isDeclared = systems.has(name) || setOf(configs.get(config)?.unsets).has(name);
    if (!isDeclared) findings.push({ kind: "missing", name, place });
  }
  const read = new Set(reads.map(({ name }) => key(name)));
  // Each package may have had env files of its own.
  const unread = lines.flatMap((line) => line.kind === "config" && configs.has(line.config) ? line.unread : []);
  const maybeUnused = unread.filter(({ name }) => !read.has(key(name)) && !needed.has(name) && !runtimes.has(name));
  const areReadsSeen = !wholes.some(({ kind }) => kind === "unseen");
  const unused = maybeUnused.filter(({ place }) => areReadsSeen && haveAllReadersRun(place.file));
  for (const { name, place } of unused) findings.push({ kind: "unused", name, place });

  const readsUnder = ({ config }: ConfigLine): UseLine[] => fromOutside.filter((use) => use.config === config);
  const advice = [...configs.values()].map((config) => adviceFor(config, readsUnder(config), needed, key));
  return {
    findings: sortedOnce(findings),
    advice,
    wholes,
    hasUncertainUnused: areReadsSeen && unused.length < maybeUnused.length,
  };
}
