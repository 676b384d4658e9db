// What an address says beside its hosts, wherever in a URL or a connection string it says so.
import { isLocalPath, percentDecoded } from "./host_address.ts";
import { plainKey, readSettings, semicolonSettings, SERVER_KEY, type Setting } from "./host_settings.ts";

/** The parts as they are written. One that the address leaves out is empty. */
export interface ServerAddress {
  /** In lower case. A connection string has none. */
  readonly scheme: string;
  readonly user: string;
  /** One for each server. The name of an instance of SQL Server stands for its port. */
  readonly ports: string[];
  /** A URL's path, without the slashes at its ends. */
  readonly path: string;
  /** What a key such as `dbname` or `database` names. */
  readonly database: string;
  readonly schema: string;
}

const DATABASE_KEY = /^(?:db|dbname|(?:default)?database(?:name)?|initialcatalog|servicename|sid)$/;
const SCHEMA_KEY = /^(?:(?:current|default)?schema|searchpath)$/;
const PORT_KEY = /^port(?:number)?$/;
const USER_KEY = /^(?:user(?:name|id)?|uid)$/;

const URL = /^([a-z][\w+.:-]{0,60}:|)\/\/([^]*)/i;
const GO_DSN = /^(?:mysql:\/\/)?(?:[^]*@)?(?:tcp[46]?|unix)\(([^()]*)\)\/([^?/]*)(?:\?([^]*))?$/;
const ORACLE = /^jdbc:oracle:\w+:[^@]*@(?:(?:tcps?:)?\/\/)?([^/?(]+?)(?::(\d+))?[:/]([a-z][\w.-]*)/i;
const DESCRIPTOR = /^(?:jdbc:oracle:[^(]*)?\( *\w+ *=/i;
const FILE_URL =
  /^(?:file|(?:jdbc:)?(?:sqlite3?|duckdb)(?:\+\w+)?|jdbc:(?:h2|hsqldb|derby):file|jdbc:h2(?=:[~./])):(?:file:)?/i;
/** `Data Source=.\DEV` is an instance of SQL Server, and no path. */
const FILE_SOURCE = /^(?:file:|\.{0,2}\/|[a-z]:[/\\])|\.(?:db3?|sqlite3?)$/i;

/** As in a driver, the last one wins. */
function valueOf(settings: Setting[], key: RegExp): string {
  return settings.findLast((setting) => key.test(setting.key))?.value ?? "";
}

function decoded(text: string): string {
  return percentDecoded(text) ?? text;
}

function settingsOfQuery(query: string): Setting[] {
  const pairs = query.split(/[&;]/).filter((pair) => pair.includes("="));
  return pairs.map((pair) => {
    const equals = pair.indexOf("=");
    return { key: plainKey(decoded(pair.slice(0, equals))), value: decoded(pair.slice(equals + 1)) };
  });
}

/** Reads `host:1`, `[v6]:1`, `host\instance` and a URL. */
function portOf(server: string): string {
  const port = /^(?:[\w+]+:\/\/|tcp:)?(?:\[[^\]]*\]|[^:/]*):(\d+)(?:\/|$)/i.exec(server)?.[1];
  return port ?? /^[^\\]+\\([^\\]+)$/.exec(server)?.[1].toLowerCase() ?? "";
}

/** Reads `a:1,b:2`, and `a,1433`, where the number is a port. */
function portsOfServers(list: string): string[] {
  const servers = list.split(",").map((server) => server.trim());
  return servers.length === 2 && /^\d+$/.test(servers[1]) ? [servers[1]] : servers.map(portOf);
}

function portsOf(servers: string, settings: Setting[]): string[] {
  const ofKeys = settings.filter(({ key }) => PORT_KEY.test(key)).flatMap(({ value }) => value.split(","));
  if (ofKeys.length > 0) return ofKeys.map((port) => port.trim());
  const lists = settings.filter(({ key }) => SERVER_KEY.test(key)).map(({ value }) => value);
  if (servers !== "" || lists.length === 0) lists.push(servers);
  const instance = valueOf(settings, /^instance(?:name)?$/).toLowerCase();
  return lists.flatMap(portsOfServers).map((port) => port || instance);
}

/** Of a search path, it is the first schema in which tables are made. */
function schemaOf(settings: Setting[]): string {
  const inOptions = /search_path=([^\s']+)/.exec(valueOf(settings, /^options$/))?.[1];
  const list = valueOf(settings, SCHEMA_KEY) || inOptions || "";
  return list.split(",")[0].trim();
}

function addressOf(scheme: string, servers: string, path: string, settings: Setting[]): ServerAddress {
  return {
    scheme,
    user: valueOf(settings, USER_KEY),
    ports: portsOf(servers, settings),
    path: decoded(path).replace(/^\/|\/$/g, ""),
    database: valueOf(settings, DATABASE_KEY),
    schema: schemaOf(settings),
  };
}

/** `rest` is what follows the two slashes. */
function addressOfUrl(scheme: string, rest: string): ServerAddress {
  const login = /^[^/?#]*@/.exec(rest.split(/;[\w .]+=/, 1)[0])?.[0] ?? "";
  const [, servers, path, tail] = /^([^/?#;]*)([^?#;]*)([^]*)/.exec(rest.slice(login.length))!;
  const query = tail.split("#", 1)[0].slice(1);
  const settings = (tail[0] === ";" ? semicolonSettings(tail) : undefined) ?? settingsOfQuery(query);
  const user = { key: "user", value: decoded(login.split(/[:@]/, 1)[0]) };
  return addressOf(scheme, servers, path, [user, ...settings]);
}

function settingsOfDescriptor(text: string): Setting[] {
  const pairs = text.matchAll(/\( *(\w+) *=([^()]*)\)/g);
  return Array.from(pairs, ([, key, value]) => ({ key: plainKey(key), value: value.trim() }));
}

/** Reads `a:1,b:2`, which may end in options as .NET's Redis client writes them. */
function addressOfBareList(text: string): ServerAddress {
  const items = text.split(",");
  const servers = items.filter((item) => !item.includes("="));
  return addressOf("", servers.join(","), "", settingsOfQuery(items.join("&")));
}

function isConnectionString(text: string): boolean {
  return /^[a-z][\w -]*=/i.test(text);
}

/** Reads a value in which `hostsIn` finds a server. */
export function serverAddressOf(text: string): ServerAddress {
  if (isConnectionString(text)) return addressOf("", "", "", readSettings(text) ?? []);
  if (DESCRIPTOR.test(text)) return addressOf("oracle", "", "", settingsOfDescriptor(text));
  const oracle = ORACLE.exec(text);
  if (oracle) return addressOf("oracle", `${oracle[1]}:${oracle[2] ?? ""}`, oracle[3], []);
  const go = GO_DSN.exec(text);
  if (go) return addressOf("mysql", go[1], go[2], settingsOfQuery(go[3] ?? ""));
  const local = /^jdbc:postgresql:(\w[^]*)/i.exec(text);
  if (local) return addressOfUrl("postgresql", `/${local[1]}`);
  const url = URL.exec(text);
  if (url) return addressOfUrl(url[1].slice(0, -1).toLowerCase(), url[2]);
  // A database in memory, say, is known only by its whole text.
  return /^[\w.,:[\] -]*(?:,\w+=|$)/.test(text) && !/^jdbc:|:memory:/i.test(text)
    ? addressOfBareList(text)
    : addressOf("", "", text, []);
}

/** `location` is what follows `file:` or `sqlite:`. */
function pathsOfFileUrl(location: string, isSqlite: boolean): string[] {
  const path = decoded(location.split(/[?;]/, 1)[0]);
  if (!path.startsWith("//")) return [path];
  const rest = path.slice(2).replace(/^localhost(?=\/)/i, "").replace(/^\/(?=[a-z]:)/i, "");
  // To some drivers `sqlite:///a.db` is a relative path, and to others an absolute one.
  return isSqlite && rest.startsWith("/") ? [rest, rest.slice(1)] : [rest];
}

function pathsOf(text: string): string[] {
  const prefix = FILE_URL.exec(text)?.[0];
  if (prefix) return pathsOfFileUrl(text.slice(prefix.length), /sqlite|duckdb/i.test(prefix));
  if (isConnectionString(text)) {
    const source = valueOf(readSettings(text) ?? [], /^(?:datasource|filename)$/);
    return FILE_SOURCE.test(source) ? pathsOf(source) : [];
  }
  return text.includes("://") ? [] : [text];
}

/** The paths that a value may stand for. Any plain text may be a relative one. */
export function filePathsOf(text: string): string[] {
  return pathsOf(text).filter((path) => path !== "" && !path.startsWith(":memory:"));
}

/** Whether a value can only be a file, and no server. */
export function isFileAddress(text: string): boolean {
  return FILE_URL.test(text) || isLocalPath(text) || (isConnectionString(text) && pathsOf(text).length > 0);
}
