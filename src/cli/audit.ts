import {
  type ApiPlan,
  type Audit,
  currentHost,
  describeConfig,
  type Finding,
  printable,
  readAudit,
  type SourcePlace,
} from "@testenv/core/internal";
import { BAD_CONFIG, Exit, print } from "./output.ts";
import { fs, path, variable } from "./system.ts";

const shownPath = (file: string): string =>
  file.startsWith("<") || /^\w\w+:/.test(file) ? file : path.relative(process.cwd(), file);

function at(place: SourcePlace | undefined): string {
  return place ? printable(shownPath(place.file)) + (place.line ? `:${place.line}` : "") : "an unknown place";
}

function lineFor({ kind, name, place, loadedFrom }: Finding): string {
  const source = loadedFrom ? `${printable(shownPath(loadedFrom))} by another loader` : "the environment";
  const detail = { undeclared: `from ${source}, read at`, missing: "not set, read at", unused: "from" }[kind];
  return `  ${kind.toUpperCase().padEnd(10)}  ${printable(name)}  (${detail} ${at(place)})`;
}

export function formatAudit({ findings, inherit, wholes }: Audit): string {
  const what = wholes.map(({ kind, place }) =>
    `${kind === "spawn" ? "a child process" : "a copy of the environment"} (${at(place)})`
  );
  const caveat = what.length > 0 ? `What is read through ${what.join(" or ")} is not seen.` : "";
  if (findings.length === 0) return `testenv: audit: the config names all that the tests read. ${caveat}`.trim();
  const list = inherit.map((name) => printable(JSON.stringify(name))).join(", ");
  return ["testenv: audit:", ...findings.map(lineFor), caveat, `To keep only what the tests read: inherit = [${list}]`]
    .filter(Boolean).join("\n");
}

/** A long run should not end in finding that its result cannot be written. */
export function requireFolderOf(jsonFile: string): void {
  const folder = path.dirname(jsonFile);
  if (!fs.existsSync(folder)) {
    throw new Exit(BAD_CONFIG, `Cannot write --json: there is no folder ${printable(folder)}. Make it first.`);
  }
}

/** Prints what the run read, and tells whether something is undeclared. It throws if no setup ran. */
export function reportAudit({ context: { run }, loaded }: ApiPlan, jsonFile: string | undefined): boolean {
  const runnerVariables = loaded.variables.start.protectedNames("pattern");
  const audit = readAudit(currentHost(), run, describeConfig(loaded), runnerVariables, variable("NODE_ENV"));
  if (!audit.hasSetup) {
    throw new Exit(
      BAD_CONFIG,
      "Cannot audit: no setup ran inside the command, so nothing was watched. Wire the setup in, as `testenv init` does.",
    );
  }
  print("stderr", formatAudit(audit));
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
