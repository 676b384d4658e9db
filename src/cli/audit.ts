import {
  type Advice,
  type ApiPlan,
  type Audit,
  currentHost,
  describeConfig,
  type Finding,
  printable,
  readLogs,
  type SourcePlace,
  weigh,
} from "@testenv/core/internal";
import { BAD_CONFIG, Exit, print } from "./output.ts";
import { fs, path, variable } from "./system.ts";

function shownPath(file: string): string {
  const isNoPath = file.startsWith("<") || /^\w\w+:/.test(file);
  return isNoPath ? file : path.relative(process.cwd(), file);
}

function at(place: SourcePlace | undefined): string {
  if (!place) return "an unknown place";
  return printable(shownPath(place.file)) + (place.line ? `:${place.line}` : "");
}

function lineFor({ kind, name, place, loadedFrom }: Finding): string {
  const source = loadedFrom ? `${printable(shownPath(loadedFrom))} by another loader` : "the environment";
  const detail = { undeclared: `from ${source}, read at`, missing: "not set, read at", unused: "from" }[kind];
  return `  ${kind.toUpperCase().padEnd(10)}  ${printable(name)}  (${detail} ${at(place)})`;
}

const tomlString = (text: string): string => printable(JSON.stringify(text));

const tomlKey = (name: string): string => /^[\w-]+$/.test(name) ? name : tomlString(name);

const HINT_FOR_EMPTY = "# An empty entry keeps a secret from the tests. If they need a value, make one up.";

/** Each indented line is TOML. */
function linesOfAdvice({ config, inherit, hasInherit, toEmpty, toFill }: Advice): string[] {
  const toml = [
    ...inherit ? [`inherit = [${inherit.map(tomlString).join(", ")}]`] : [],
    ...toEmpty.map((name) => `${tomlKey(name)} = ""`),
    ...toEmpty.length > 0 ? [HINT_FOR_EMPTY] : [],
    ...toFill.map((name) => `# ${printable(name)} is a secret from your shell. Give its entry a value for tests.`),
  ];
  if (toml.length === 0) return [];
  const file = config ? printable(shownPath(config)) : "testenv.toml";
  const where = inherit && hasInherit ? `${file}, in the place of the inherit line that it has` : file;
  return [`To make the run independent of your shell, add to ${where}:`, ...toml.map((line) => `  ${line}`)];
}

const HIDERS: Partial<Record<string, string>> = {
  list: "a list of the variables' names",
  spawn: "a child process",
  thread: "a worker thread",
  unseen: "Bun.env",
};

function caveatOf({ wholes }: Audit): string[] {
  const hiding = wholes.map(({ kind, place }) => `${HIDERS[kind] ?? "a copy of the environment"} (${at(place)})`);
  if (hiding.length === 0) return [];
  return [`This audit may be incomplete, since it cannot see all that is read through ${hiding.join(" or ")}.`];
}

const COMMAND_FAILED = "This audit may be incomplete, since the command failed and some code may not have run.";

const SHARED_CONFIG = "No variable of a shared config is called UNUSED, since not every package's tests have run.";

const MOST_MISSING = 10;

/** Code that has many optional variables would bury the other findings. */
function linesOfFindings(findings: readonly Finding[]): string[] {
  const folded = findings.filter(({ kind }) => kind === "missing").slice(MOST_MISSING);
  if (folded.length < 2) return findings.map(lineFor);
  const rest = `  and ${folded.length} more that are MISSING. Pass --json FILE to see them all.`;
  return findings.flatMap((finding) => finding === folded[0] ? rest : folded.includes(finding) ? [] : lineFor(finding));
}

function formatAudit(audit: Audit, hasFailed: boolean): string {
  const caveats = caveatOf(audit);
  if (hasFailed) caveats.push(COMMAND_FAILED);
  const remarks = audit.hasUncertainUnused ? [SHARED_CONFIG] : [];
  if (audit.findings.length + caveats.length === 0) {
    return ["testenv: audit: your config declares every variable that the tests read.", ...remarks].join("\n");
  }
  const advice = audit.advice.flatMap(linesOfAdvice);
  return ["testenv: audit:", ...linesOfFindings(audit.findings), ...caveats, ...remarks, ...advice].join("\n");
}

/** A long run should not end in finding that its result cannot be written. */
export function requireFolderOf(jsonFile: string): void {
  const folder = path.dirname(jsonFile);
  if (!fs.existsSync(folder)) {
    throw new Exit(BAD_CONFIG, `Cannot write --json: there is no folder ${printable(folder)}. Make it first.`);
  }
}

const NO_SETUP =
  "Cannot audit: no setup ran inside the command, so nothing was watched. Run `testenv init`, which adds " +
  "testenv to the runner, and has Turborepo pass testenv's variables on.";

/** A task that is replayed from a cache reads nothing. */
export const WITHOUT_CACHES: ReadonlyMap<string, string> = new Map([
  ["TURBO_FORCE", "true"],
  ["NX_SKIP_NX_CACHE", "true"],
]);

/** Prints what the run read, and tells whether something is undeclared. It throws if no setup ran. */
export async function reportAudit(
  { context: { run }, loaded }: ApiPlan,
  jsonFile: string | undefined,
  exitCode: number | null,
): Promise<boolean> {
  const { key, start } = loaded.variables;
  const lines = [describeConfig(loaded), ...readLogs(currentHost(), run)];
  const setups = lines.filter((line) => line.kind === "setup");
  if (setups.length === 0) throw new Exit(BAD_CONFIG, NO_SETUP);
  const { coverageOf } = await import("./on_demand.ts");
  const audit = weigh(lines, {
    key,
    runnerVariables: start.protectedNames("pattern"),
    nodeEnv: variable("NODE_ENV"),
    haveAllReadersRun: coverageOf(setups),
  });
  print("stderr", formatAudit(audit, exitCode !== 0));
  if (jsonFile !== undefined) {
    const rows = audit.findings.map(({ kind, name, place }) => ({
      kind,
      name,
      file: place ? shownPath(place.file) : null,
      line: place?.line ?? null,
    }));
    fs.writeFileSync(jsonFile, `${JSON.stringify(rows, null, 2)}\n`);
  }
  return audit.findings.some(({ kind }) => kind === "undeclared");
}
