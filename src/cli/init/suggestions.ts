// What could move into the config, and what could be guarded. All of it is commented out, and none of it is a secret.
import { credentialsIn, hostsIn, isAllowedHost, isSecretByName, looksRandom, printable } from "@testenv/core/internal";
import { path } from "../system.ts";
import { assignedByAll, assignedByScripts, assignedInFile, type Assignment, setupFilesOf } from "./assignments.ts";
import { envFilesIn, type Loader, loadersOf, valuesIn } from "./env_files.ts";
import { filesToOffer, inAnyPackage, loadersToOffer } from "./suggest_env_files.ts";
import type { Suite } from "./suites.ts";
import { assignedByWorkflows } from "./workflows.ts";

export interface Suggestions {
  /** Lines for the config. */
  readonly lines: string[];
  /** What they are, for the user. */
  readonly notes: string[];
}

const NAME = /^[A-Z_][A-Z\d_]*$/;
/** These are read before a setup runs, or by a loader. */
const STAYS = /^(NODE_OPTIONS|NODE_EXTRA_CA_CERTS|NODE_NO_WARNINGS|PATH|(TS_NODE|DOTENV_CONFIG|TESTENV)_.*)$/;
const DATABASE_URL =
  /^(jdbc:\w+|postgres(ql)?|mysql2?|mariadb|mongodb|rediss?|valkey|mssql|sqlserver|cockroachdb|libsql|clickhouse|couchbases?|neo4j|bolt|prisma)(\+\w+)?:/i;
const DATABASE_HOST = /(^|_)(DATABASE|DB|PG|POSTGRES|MYSQL|MONGO(DB)?|REDIS)_?HOST(NAME)?$/;
/** A report shows these, but a file that is committed calls for more care. */
const MAY_BE_SECRET = /(^|_)(PIN|OTP|HEADERS?|DSN|WEBHOOK(_URL)?)$/;
const FOR_DEVELOPMENT = /^\.env(\.dev(elopment)?)?(\.local)?$/;
const MOST_PLACES = 3;
const GUARD = 'hosts = ["localhost"]';

export const listOf = (names: readonly string[]): string => names.map((name) => JSON.stringify(name)).join(", ");

function isLocal(value: string): boolean {
  return hostsIn(value)?.every((host) => isAllowedHost(host, ["localhost"])) ?? false;
}

function isDatabase(name: string, value: string): boolean {
  return DATABASE_URL.test(value) || (/(^|_)(DATABASE|DB)_UR[LI]$/.test(name) && !!hostsIn(value));
}

function mayCopy(name: string, value: string): boolean {
  const isSecret = isSecretByName(name, value) || credentialsIn(value).length > 0 ||
    value.split(/[^\w+-]/).some(looksRandom);
  if (isSecret || MAY_BE_SECRET.test(name) || /[$`\p{Cc}]/u.test(value)) return false;
  const namesDatabase = isDatabase(name, value) || DATABASE_HOST.test(name);
  return !namesDatabase || isLocal(value);
}

/** What sets variables for the tests today. */
interface Setter {
  readonly title: string;
  readonly assignments: Assignment[];
  /** What to suggest for a value that is not copied. */
  readonly withoutValue: string;
}

function settersOf(suites: readonly Suite[]): Setter[] {
  const mayMove = ({ name }: Assignment): boolean => NAME.test(name) && !STAYS.test(name);
  const byScripts = assignedByScripts(suites);
  const byAllScripts = assignedByAll(byScripts);
  const ofSomeScripts = new Set(
    byScripts.flat().filter((each) => !byAllScripts.includes(each)).map(({ name }) => name),
  );
  const byWorkflows = assignedByAll(assignedByWorkflows()).filter(({ name }) => !ofSomeScripts.has(name));
  const ofScripts = {
    title: "the test scripts",
    assignments: byAllScripts.filter(mayMove),
    withoutValue: "required = true",
  };
  const ofWorkflows = { ...ofScripts, title: "GitHub's workflows", assignments: byWorkflows.filter(mayMove) };
  const ofFiles = [...new Set(suites.flatMap(setupFilesOf))].map((file) => ({
    title: file,
    assignments: assignedInFile(file).filter(mayMove),
    withoutValue: 'value = ""',
  }));
  return [ofScripts, ...ofFiles, ofWorkflows].filter(({ assignments }) => assignments.length > 0);
}

/** What has been seen of a variable that holds a database's address. */
interface Database {
  /** Where it is not on this machine. */
  readonly remotePlaces: Set<string>;
  /** The names of the developer's own env files that have it. */
  readonly ownFiles: Set<string>;
}

function databasesIn(files: readonly string[], setters: readonly Setter[]): Map<string, Database> {
  const found = new Map<string, Database>();
  function see(name: string, value: string, place: string): void {
    if (!NAME.test(name) || !isDatabase(name, value)) return;
    const database = found.get(name) ?? { remotePlaces: new Set(), ownFiles: new Set() };
    found.set(name, database);
    if (!isLocal(value)) database.remotePlaces.add(place);
    if (FOR_DEVELOPMENT.test(path.basename(place))) database.ownFiles.add(path.basename(place));
  }
  for (const file of files) {
    for (const [name, value] of Object.entries(valuesIn(file))) see(name, value, file);
  }
  for (const { title, assignments } of setters) {
    for (const { name, value = "" } of assignments) see(name, value, title);
  }
  return found;
}

/** A guard allows this machine only, whatever was seen: a host in an env file may well be the live one. */
function guardsFor(database: Database | undefined): string[] {
  if (!database) return [];
  const files = [...database.ownFiles];
  if (files.length === 0) return [GUARD];
  return [GUARD, `differs_from = ${files.length > 1 ? `[${listOf(files)}]` : listOf(files)}`];
}

function suggestEnvFiles(
  loaders: readonly Loader[],
  packages: readonly string[],
  listsFiles: boolean,
  { lines, notes }: Suggestions,
): void {
  const noteFor = ({ name, files }: Loader): string =>
    `What ${name} loads (${files.map((file) => inAnyPackage(file, packages)).join(", ")}) can move into env_files.`;
  notes.push(...new Set(loaders.map(noteFor)));
  const files = listsFiles ? [] : filesToOffer(loaders, packages);
  if (files.length === 0) return;

  const names = [...new Set(loaders.map(({ name }) => name))];
  if (names.length === 0) notes.push("Each package's own .env.test can go in env_files.");
  lines.push(
    "",
    names.length > 0
      ? `# In place of ${names.join(" and ")}, if every test may have these files:`
      : "# Each package's own file:",
  );
  if (files.some((file) => file.startsWith("{"))) {
    lines.push("# One run of Bun over several packages then needs --isolate, and Mocha needs a run for each.");
  }
  lines.push(`# env_files = [${listOf(files)}]`);
  const doesShellWin = loaders.length > 0 && !loaders.some(({ overrides }) => overrides);
  if (doesShellWin) lines.push("# env_files_skip_if_set = true # the shell wins, as it does now");
}

/** `all` are the assignments to one name. */
function entryFor(all: readonly Assignment[], { withoutValue }: Setter, guard: string[]): string {
  const [{ name, value, keepsValue }] = all;
  const entry = (...keys: string[]): string => `# ${name} = { ${[...keys, ...guard].join(", ")} }`;
  if (all.some((other) => other.value !== value)) return `${entry(withoutValue)} # the values differ`;
  if (value === undefined) return entry("unset = true");
  if (!mayCopy(name, value)) return `${entry(withoutValue)} # its value is not copied`;
  const text = JSON.stringify(value);
  if (keepsValue) return entry(`value = ${text}`, "skip_if_set = true");
  return guard.length > 0 ? entry(`value = ${text}`) : `# ${name} = ${text}`;
}

/** It gives the names that now have a line. */
function suggestEntries(
  setters: readonly Setter[],
  databases: ReadonlyMap<string, Database>,
  { lines, notes }: Suggestions,
): Set<string> {
  const all = setters.flatMap(({ assignments }) => assignments);
  const offered = new Set<string>();
  for (const setter of setters) {
    const names = [...new Set(setter.assignments.map(({ name }) => name))];
    notes.push(`The variables from ${setter.title} (${names.join(", ")}) can move into the config.`);
    const fresh = names.filter((name) => !offered.has(name));
    if (fresh.length > 0) lines.push("", `# Set by ${setter.title}. Here, a variable holds for every test.`);
    for (const name of fresh) {
      lines.push(entryFor(all.filter((each) => each.name === name), setter, guardsFor(databases.get(name))));
      offered.add(name);
    }
  }
  return offered;
}

function suggestGuards(databases: [string, Database][], lines: string[]): void {
  if (databases.length === 0) return;
  lines.push("", "# Guards stop the run if a database is not on this machine.");
  if (databases.some(([, { ownFiles }]) => ownFiles.size > 0)) {
    lines.push("# differs_from also stops it if a database is the one that you develop with.");
  }
  for (const [name, database] of databases) {
    const places = [...database.remotePlaces].slice(0, MOST_PLACES);
    const remark = places.length > 0 ? ` # the value in ${places.join(", ")} would not pass` : "";
    lines.push(`# ${name} = { ${guardsFor(database).join(", ")} }${remark}`);
  }
}

/** `packages` are the folders that init goes through. With `listsFiles`, the config has its `env_files` already. */
export function suggest(suites: readonly Suite[], packages: readonly string[], listsFiles: boolean): Suggestions {
  const suggestions: Suggestions = { lines: [], notes: [] };
  const loaders = loadersToOffer(suites, packages);
  const setters = settersOf(suites);
  const envFiles = new Set([
    ...packages.flatMap(envFilesIn),
    ...[...loaders, ...suites.flatMap(loadersOf)].flatMap(({ files }) => files),
  ]);
  const databases = databasesIn([...envFiles], setters);

  suggestEnvFiles(loaders, packages, listsFiles, suggestions);
  const offered = suggestEntries(setters, databases, suggestions);
  suggestGuards([...databases].filter(([name]) => !offered.has(name)), suggestions.lines);
  if (databases.size > 0) {
    suggestions.notes.push(`A hosts guard can keep ${[...databases.keys()].join(", ")} on this machine.`);
  }
  if (!offered.has("NODE_ENV")) {
    suggestions.lines.push(
      "",
      "# This guard keeps tests from running as production.",
      '# NODE_ENV = { not_matches = "prod*" }',
    );
  }
  return { ...suggestions, lines: suggestions.lines.map((line) => printable(line)) };
}
