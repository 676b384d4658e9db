// What could move into the config, and what could be guarded. All of it is commented out, and none of it is a secret.
import { credentialsIn, hostsIn, isAllowedHost, isSecretByName, looksRandom, printable } from "@testenv/core/internal";
import { assignedByScript, assignedInFile, type Assignment, setupFilesOf } from "./assignments.ts";
import { envFilesHere, type Loader, loadersOf, valuesIn } from "./env_files.ts";
import type { Suite } from "./suites.ts";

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
const MAY_BE_SECRET = /(^|_)(PIN|OTP|HEADERS?)$/;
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
  const ofScripts = {
    title: "the test scripts",
    assignments: suites.flatMap(assignedByScript).filter(mayMove),
    withoutValue: "required = true",
  };
  const ofFiles = [...new Set(suites.flatMap(setupFilesOf))].map((file) => ({
    title: file,
    assignments: assignedInFile(file).filter(mayMove),
    withoutValue: 'value = ""',
  }));
  return [ofScripts, ...ofFiles].filter(({ assignments }) => assignments.length > 0);
}

/** Each name that holds a database's address, with the places where that is not on this machine. */
function databasesIn(files: readonly string[], setters: readonly Setter[]): Map<string, Set<string>> {
  const found = new Map<string, Set<string>>();
  function see(name: string, value: string, place: string): void {
    if (!NAME.test(name) || !isDatabase(name, value)) return;
    if (!found.has(name)) found.set(name, new Set());
    if (!isLocal(value)) found.get(name)!.add(place);
  }
  for (const file of files) {
    for (const [name, value] of Object.entries(valuesIn(file))) see(name, value, file);
  }
  for (const { title, assignments } of setters) {
    for (const { name, value = "" } of assignments) see(name, value, title);
  }
  return found;
}

function suggestEnvFiles(loaders: readonly Loader[], listsFiles: boolean, { lines, notes }: Suggestions): void {
  for (const { name, files, overrides } of loaders) {
    notes.push(`What ${name} loads (${files.join(", ")}) can move into env_files.`);
    if (listsFiles) continue;
    const condition = loaders.length > 1 ? ", if every test may have these files" : "";
    lines.push("", `# In place of ${name}${condition}:`, `# env_files = [${listOf(files)}]`);
    if (!overrides) lines.push("# env_files_skip_if_set = true # the shell wins, as it does now");
  }
}

/** `all` are the assignments to one name. */
function entryFor(all: readonly Assignment[], { withoutValue }: Setter, isGuarded: boolean): string {
  const [{ name, value, keepsValue }] = all;
  const guard = isGuarded ? [GUARD] : [];
  const entry = (...keys: string[]): string => `# ${name} = { ${[...keys, ...guard].join(", ")} }`;
  if (all.some((other) => other.value !== value)) return `${entry(withoutValue)} # the values differ`;
  if (value === undefined) return entry("unset = true");
  if (!mayCopy(name, value)) return `${entry(withoutValue)} # its value is not copied`;
  const text = JSON.stringify(value);
  if (keepsValue) return entry(`value = ${text}`, "skip_if_set = true");
  return isGuarded ? entry(`value = ${text}`) : `# ${name} = ${text}`;
}

/** It gives the names that now have a line. */
function suggestEntries(
  setters: readonly Setter[],
  databases: Set<string>,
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
      lines.push(entryFor(all.filter((each) => each.name === name), setter, databases.has(name)));
      offered.add(name);
    }
  }
  return offered;
}

/** A guard allows this machine only, whatever was seen: a host in an env file may well be the live one. */
function suggestGuards(databases: [string, Set<string>][], lines: string[]): void {
  if (databases.length === 0) return;
  const inDotenv = valuesIn(".env");
  lines.push("", "# Guards stop the run if a database is not on this machine.");
  if (databases.some(([name]) => name in inDotenv)) {
    lines.push("# differs_from also stops it if a database is the one that you develop with.");
  }
  for (const [name, places] of databases) {
    const guards = name in inDotenv ? `${GUARD}, differs_from = ".env"` : GUARD;
    const remark = places.size > 0 ? ` # the value in ${[...places].join(", ")} would not pass` : "";
    lines.push(`# ${name} = { ${guards} }${remark}`);
  }
}

/** `listsFiles` says that the config has `env_files` already, and so can take no second one. */
export function suggest(suites: readonly Suite[], listsFiles: boolean): Suggestions {
  const suggestions: Suggestions = { lines: [], notes: [] };
  const loaders = [...new Map(suites.flatMap(loadersOf).map((each) => [JSON.stringify(each), each])).values()];
  const setters = settersOf(suites);
  const envFiles = new Set([...envFilesHere(), ...loaders.flatMap(({ files }) => files)]);
  const databases = databasesIn([...envFiles], setters);

  suggestEnvFiles(loaders, listsFiles, suggestions);
  const offered = suggestEntries(setters, new Set(databases.keys()), suggestions);
  suggestGuards([...databases].filter(([name]) => !offered.has(name)), suggestions.lines);
  if (databases.size > 0) {
    suggestions.notes.push(`A hosts guard can keep ${[...databases.keys()].join(", ")} on this machine.`);
  }
  return { ...suggestions, lines: suggestions.lines.map((line) => printable(line)) };
}
