// What could move into the config, and what could be guarded. All of it is commented out, and none of it is a secret.
import { credentialsIn, hostsIn, isAllowedHost, isSecretByName, looksRandom, printable } from "@testenv/core/internal";
import { envFilesHere, loadersOf, valuesIn } from "./env_files.ts";
import { assignmentIn } from "./shell.ts";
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
const GUARD = 'hosts = ["localhost"]';

export const listOf = (names: readonly string[]): string => names.map((name) => JSON.stringify(name)).join(", ");

const isLocal = (value: string): boolean =>
  hostsIn(value)?.every((host) => isAllowedHost(host, ["localhost"])) ?? false;

function isDatabase(name: string, value: string): boolean {
  return DATABASE_URL.test(value) || (/(^|_)(DATABASE|DB)_UR[LI]$/.test(name) && !!hostsIn(value));
}

function mayCopy(name: string, value: string): boolean {
  const isSecret = isSecretByName(name, value) || credentialsIn(value).length > 0 ||
    value.split(/[^\w+-]/).some((part) => part.length >= 16 && looksRandom(part));
  return !isSecret && !/[$`\p{Cc}]/u.test(value) && (!isDatabase(name, value) || isLocal(value));
}

/** The values that test scripts give each name. */
function assignedBy(suites: readonly Suite[]): Map<string, Set<string>> {
  const assigned = new Map<string, Set<string>>();
  for (const word of suites.flatMap(({ start }) => start?.before ?? [])) {
    const [name, value] = assignmentIn(word) ?? ["", ""];
    if (NAME.test(name) && !STAYS.test(name)) assigned.set(name, (assigned.get(name) ?? new Set<string>()).add(value));
  }
  return assigned;
}

/** Each name that holds a database's address, with the places where that is not on this machine. */
function databasesIn(files: readonly string[], assigned: Map<string, Set<string>>): Map<string, Set<string>> {
  const found = new Map<string, Set<string>>();
  const see = (name: string, value: string, place: string): void => {
    if (!NAME.test(name) || !isDatabase(name, value)) return;
    if (!found.has(name)) found.set(name, new Set());
    if (!isLocal(value)) found.get(name)!.add(place);
  };
  for (const file of files) Object.entries(valuesIn(file)).forEach(([name, value]) => see(name, value, file));
  assigned.forEach((values, name) => values.forEach((value) => see(name, value, "a script")));
  return found;
}

/** `listsFiles` says that the config has `env_files` already, and so can take no second one. */
export function suggest(suites: readonly Suite[], listsFiles: boolean): Suggestions {
  const lines: string[] = [], notes: string[] = [], assigned = assignedBy(suites);
  const loaders = [...new Map(suites.flatMap(loadersOf).map((each) => [JSON.stringify(each), each])).values()];
  const databases = databasesIn([...new Set([...envFilesHere(), ...loaders.flatMap(({ files }) => files)])], assigned);

  for (const { name, files, overrides } of loaders) {
    notes.push(`What ${name} loads (${files.join(", ")}) can move into env_files.`);
    if (listsFiles) continue;
    lines.push(
      "",
      `# In place of ${name}${loaders.length > 1 ? ", if every test may have these files" : ""}:`,
      `# env_files = [${listOf(files)}]`,
    );
    if (!overrides) lines.push("# env_files_skip_if_set = true # the shell wins, as it does now");
  }

  if (assigned.size > 0) {
    notes.push(`What the test scripts set (${[...assigned.keys()].join(", ")}) can move into the config.`);
    lines.push("", "# Set by test scripts. Here, a variable holds for every test.");
  }
  for (const [name, [value, ...others]] of assigned) {
    const guard = databases.has(name) ? `, ${GUARD}` : "", text = JSON.stringify(value);
    if (others.length === 0 && mayCopy(name, value)) {
      lines.push(`# ${name} = ${guard ? `{ value = ${text}${guard} }` : text}`);
    } else {lines.push(
        `# ${name} = { required = true${guard} } # ${
          others.length > 0 ? "the scripts differ" : "its value is not copied"
        }`,
      );}
  }

  // A guard allows this machine only, whatever was seen: a host in an env file may well be the live one.
  const inDotenv = envFilesHere().includes(".env") ? valuesIn(".env") : {};
  const unassigned = [...databases].filter(([name]) => !assigned.has(name));
  if (unassigned.length > 0) lines.push("", "# Guards stop the run if a database is not on this machine.");
  if (unassigned.some(([name]) => name in inDotenv)) {
    lines.push("# differs_from also stops it if a database is the one that you develop with.");
  }
  for (const [name, places] of unassigned) {
    const guards = name in inDotenv ? `${GUARD}, differs_from = ".env"` : GUARD;
    lines.push(
      `# ${name} = { ${guards} }${places.size > 0 ? ` # the value in ${[...places].join(", ")} would not pass` : ""}`,
    );
  }
  if (databases.size > 0) notes.push(`A hosts guard can keep ${[...databases.keys()].join(", ")} on this machine.`);
  return { lines: lines.map((line) => printable(line)), notes };
}
