// Whether two values lead to the same data, however each is spelt.
import type { Host } from "../host/host.ts";
import { pathsFor } from "../host/paths.ts";
import { filePathsOf, isFileAddress, type ServerAddress, serverAddressOf } from "./address_parts.ts";
import { hostsIn } from "./hosts.ts";
import { isLoopback, LOCAL } from "./host_address.ts";

const POSTGRES = /postgres|^pg/;
export const REDIS = /redis|valkey/;
const SQL_SERVER = /sqlserver|mssql/;
/** The path of these is a page or a socket, and no database. */
export const HAS_OWN_PATH = /^(?:https?|wss?)$|unix|socket/;

const DEFAULT_PORTS: [scheme: RegExp, port: string][] = [
  [POSTGRES, "5432"],
  [/mysql|mariadb/, "3306"],
  [SQL_SERVER, "1433"],
  [/oracle/, "1521"],
  [REDIS, "6379"],
  [/mongodb/, "27017"],
  [/^amqp$/, "5672"],
  [/^amqps$/, "5671"],
  [/^nats$/, "4222"],
  [/^(?:bolt|neo4j)/, "7687"],
  [/^(?:https|wss)$/, "443"],
  [/^(?:http|ws)$/, "80"],
];
const DEFAULT_SCHEMAS = ["public", "dbo"];
export const LONGEST_ADDRESS = 4096;

/** Each list has all that the address may mean, in one spelling. */
interface Place {
  readonly hosts: string[];
  readonly ports: string[];
  readonly databases: string[];
  readonly schema: string;
}

function overlap(some: string[], others: string[]): boolean {
  return some.some((each) => others.includes(each));
}

function portsOf({ scheme, ports }: ServerAddress): string[] {
  const fitting = DEFAULT_PORTS.filter(([pattern]) => scheme === "" || pattern.test(scheme));
  // With no scheme, the driver is not known, and so it may be any of these.
  const defaults = fitting.length > 0 ? fitting.map(([, port]) => port) : [""];
  return ports.flatMap((port) => port === "" ? defaults : [port]);
}

function databasesOf({ scheme, user, path, database }: ServerAddress, text: string): string[] {
  if (HAS_OWN_PATH.test(scheme)) return [`${path} ${database}`];
  // Where an address has both, drivers differ on which one wins.
  const named = [path, database].filter((name) => name !== "");
  // Redis numbers its databases, and takes the first if none is named.
  if (REDIS.test(scheme) && named.every((name) => name === "0")) return ["", "0"];
  const mayIgnoreCase = SQL_SERVER.test(scheme) || (scheme === "" && text.includes(";"));
  if (named.length > 0) return mayIgnoreCase ? named.concat(named.map((name) => name.toLowerCase())) : named;
  return POSTGRES.test(scheme) ? ["", user] : [""];
}

/** A password that is not percent-encoded, or settings after a ";", can hide the host from `hostsIn`. */
function readableFormsOf(text: string): { whole: string; forHosts: string }[] {
  const withoutLogin = text.replace(/:\/\/[^]*@/, "://");
  return [text, withoutLogin].flatMap((whole) =>
    [whole, whole.split(";", 1)[0]].map((forHosts) => ({ whole, forHosts }))
  );
}

function placeOf(text: string): Place | undefined {
  if (isFileAddress(text)) return undefined;
  // A single word is as likely a name or a password, whose letter case counts.
  if (!/[:=/]/.test(text) && !isLoopback(text)) return undefined;
  for (const { whole, forHosts } of readableFormsOf(text)) {
    const hosts = hostsIn(forHosts);
    if (!hosts) continue;
    const address = serverAddressOf(whole);
    return {
      hosts: hosts.map((host) => isLoopback(host) ? LOCAL : host),
      ports: portsOf(address),
      databases: databasesOf(address, whole),
      schema: DEFAULT_SCHEMAS.includes(address.schema) ? "" : address.schema,
    };
  }
  return undefined;
}

/** Whether two addresses have the same host, port, database and schema. Of several servers, one in common is enough. */
export function isSameAddress(first: string, second: string): boolean {
  if (Math.max(first.length, second.length) > LONGEST_ADDRESS) return false;
  const one = placeOf(first.trim());
  const other = placeOf(second.trim());
  if (!one || !other) return false;
  return overlap(one.hosts, other.hosts) && overlap(one.ports, other.ports) &&
    overlap(one.databases, other.databases) && one.schema === other.schema;
}

/** What is the same for every path to one file. A file that is not there yet is known by its folder. */
function identityOf(path: string, host: Host): string {
  const { basename, dirname } = pathsFor(host.platform);
  let below = "";
  for (let at = path;; at = dirname(at)) {
    const id = host.fileId(at);
    if (id !== undefined) return id + below;
    const name = basename(at);
    below = `/${host.platform === "win32" ? name.toLowerCase() : name}${below}`;
    if (dirname(at) === at) return below;
  }
}

/** Whether two values are paths that lead to one file. A relative one may start from any of `folders`. */
export function isSameFile(first: string, second: string, folders: string[], host: Host): boolean {
  if (Math.max(first.length, second.length) > LONGEST_ADDRESS) return false;
  const { resolve } = pathsFor(host.platform);

  function filesOf(text: string): string[] {
    const paths = filePathsOf(text.trim()).flatMap((path) => folders.map((folder) => resolve(folder, path)));
    return [...new Set(paths)].map((path) => identityOf(path, host));
  }

  return overlap(filesOf(first), filesOf(second));
}
