import { NameSet } from "../../base/name_set.ts";
import { type Host, nameKey } from "../../host/host.ts";
import type { Run } from "../../run/run.ts";
import { RunFolder } from "../../run/run_folder.ts";
import { machineVariables, SYSTEM_NEEDS, systemVariables } from "../../resolve/machine_variables.ts";
import { readByRuntimes } from "../read_at_start.ts";
import { type AuditLine, type ConfigLine, LOG_PREFIX, type SourcePlace, type UseLine } from "./log.ts";

export interface Finding {
  readonly kind: "undeclared" | "missing" | "unused";
  readonly name: string;
  readonly place: SourcePlace | undefined;
  readonly loadedFrom?: string;
}

export interface Audit {
  readonly findings: Finding[];
  /** What `inherit` would have to list. */
  readonly inherit: string[];
  /** The first copy of the whole environment, and the first child process. */
  readonly wholes: UseLine[];
  readonly hasSetup: boolean;
}

/** One place that reads this many of the shell's variables, and some of the system's, is going through all of them. */
const LOOP_SIZE = 4;

function placeKey({ place }: UseLine): string {
  return `${place?.file}:${place?.line}`;
}

/** `runnerVariables` are what runners set for themselves. */
export function weigh(
  lines: AuditLine[],
  key: (name: string) => string,
  runnerVariables: string[],
  nodeEnv: string | undefined,
): Audit {
  const setOf = (...names: string[]): NameSet => new NameSet(key, names);
  const needed = setOf(...SYSTEM_NEEDS.split(" "), ...runnerVariables);
  const systems = setOf(...systemVariables()),
    machines = setOf(...machineVariables()),
    runtimes = setOf(...readByRuntimes());
  const ran = new Set(lines.filter(({ kind }) => kind === "setup").map(({ config }) => config));
  const configs = new Map<string, ConfigLine>();
  for (const line of lines) if (line.kind === "config" && !configs.has(line.config)) configs.set(line.config, line);
  const uses = lines.filter((line): line is UseLine => "name" in line)
    .sort((a, b) =>
      Number(a.by !== "project") - Number(b.by !== "project") ||
      placeKey(a).localeCompare(placeKey(b), "en", { numeric: true })
    );

  const byPlace = new Map<string, Set<string>>();
  for (const use of uses) {
    if (use.kind === "read" && use.place && systems.has(use.name)) {
      byPlace.set(placeKey(use), (byPlace.get(placeKey(use)) ?? new Set()).add(use.name));
    }
  }
  const isLoop = (use: UseLine): boolean =>
    byPlace.get(placeKey(use))?.has("PATH") === true && byPlace.get(placeKey(use))!.size >= LOOP_SIZE;
  const reads = uses.filter((use) => use.kind === "read" && !isLoop(use));
  // A file that writes a variable reads it only to put it back.
  const written = new Set(
    uses.filter(({ kind }) => kind === "write").map(({ name, place }) => `${name} ${place?.file}`),
  );
  const isSaved = ({ name, place }: UseLine): boolean =>
    written.has(`${name} ${place?.file}`) && /(test|spec)[^\\/]*$|[\\/](tests?|__tests__)[\\/]/.test(place!.file);

  const findings = new Map<string, Finding>(), inherit = new Set<string>();
  const add = (finding: Finding): unknown =>
    findings.has(`${finding.kind} ${finding.name}`) || findings.set(`${finding.kind} ${finding.name}`, finding);
  for (const use of reads) {
    const { name, by, source, place, loadedFrom } = use, config = configs.get(use.config);
    if (by === "runner" || source === "test" || needed.has(name) || isSaved(use)) continue;
    const isUnset = setOf(...config?.unsets ?? []).has(name);
    if (source === "unset") {
      if (by === "project" && !isUnset && !systems.has(name)) add({ kind: "missing", name, place });
    } else if (name !== "NODE_ENV" || (nodeEnv ?? "test") !== "test") {
      if (by === "dependency" && machines.has(name)) continue;
      if (source === "setup" && !config?.set.includes(name)) inherit.add(name);
      if (!systems.has(name) && !setOf(...config?.names ?? []).has(name)) {
        add({ kind: "undeclared", name, place, loadedFrom });
      }
    }
  }

  const read = new Set(reads.map(({ name }) => key(name)));
  for (const config of configs.values()) {
    if (!ran.has(config.config)) continue;
    for (const name of config.takes) if (!needed.has(name)) inherit.add(name);
    for (const { name, place } of config.unread) {
      if (!read.has(key(name)) && !needed.has(name) && !runtimes.has(name)) add({ kind: "unused", name, place });
    }
  }

  const order = ["undeclared", "missing", "unused"];
  const wholes = [
    uses.find((use) => use.kind === "copy" || (use.kind === "read" && isLoop(use))),
    uses.find(({ kind }) => kind === "spawn"),
  ];
  return {
    findings: [...findings.values()].sort((a, b) =>
      order.indexOf(a.kind) - order.indexOf(b.kind) || (a.name < b.name ? -1 : 1)
    ),
    inherit: [...inherit].sort(),
    wholes: wholes.filter((each) => each !== undefined),
    hasSetup: ran.size > 0,
  };
}

/** What the processes of a run have logged. A line that a crash cut short is passed over. */
export function readAudit(
  host: Host,
  run: Run,
  own: AuditLine,
  runnerVariables: string[],
  nodeEnv: string | undefined,
): Audit {
  const folder = new RunFolder(host, run),
    logs = host.list(folder.path)?.filter((name) => name.startsWith(LOG_PREFIX)) ?? [];
  const lines = logs.flatMap((name) => folder.read(name)?.split("\n").slice(0, -1) ?? []).map((text): AuditLine =>
    JSON.parse(text)
  );
  return weigh([own, ...lines], nameKey(host.platform), runnerVariables, nodeEnv);
}
