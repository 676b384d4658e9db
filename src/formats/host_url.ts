// URLs as drivers read them, which is wider than the standard: several hosts, hosts in the query, and JDBC.
import {
  hostOfAddress,
  hostOfFile,
  hostOfServer,
  hostsOfServers,
  isLoopback,
  LOCAL,
  percentDecoded,
  UNREADABLE,
} from "./host_address.ts";
import { hostsOfDescriptor, hostsOfSetting, plainKey, semicolonSettings } from "./host_settings.ts";

const WEB_SCHEME = /^(?:https?|wss?|ftp)$/;
/** Without a host, these connect to this machine. */
const LOCAL_BY_DEFAULT = /postgres|^pg|mysql|mariadb|redis|amqp|sqlserver|unix|socket/;
const HAS_SEMICOLON_SETTINGS = /^jdbc:(?!mysql|mariadb|postgres)|^sqlserver$/;
/** What comes before the path of an embedded Java database, or of a socket. */
const EMBEDDED_OR_SOCKET =
  /^jdbc:(?:(?:h2|hsqldb|derby):(?:mem|memory|file):|h2:(?=[~.]|\/(?!\/)))|^(?:unix|socket):(?=\/(?!\/))/i;

/** Reads an address, a socket's path, or nothing for the default socket. SQL Server's spellings do not hold here. */
function hostOfQueryItem(item: string): string {
  return item === "" || /^\/(?![/\\])/.test(item) ? LOCAL : hostOfAddress(item);
}

export function hostsOfQuery(url: string, isWeb = false): string[] {
  const start = url.indexOf("?");
  if (start < 0) return [];
  // libpq knows no fragment, so what follows a "#" counts too.
  const query = url.slice(start + 1);
  // Some drivers split at a ";" too, and to the others it is part of a host.
  const pairs = [...query.split(/[&;]/), ...query.split("&").filter((pair) => /^(?:proxy)?host=.*;/i.test(pair))];
  return pairs.flatMap((pair) => {
    const equals = pair.indexOf("=");
    if (equals < 0) return [];
    const key = plainKey(percentDecoded(pair.slice(0, equals)) ?? "");
    // A web server's other parameters are its own business.
    if (isWeb && key !== "host") return [];
    const value = percentDecoded(pair.slice(equals + 1)) ?? "%";
    return /^(?:proxy)?host$/.test(key) ? value.split(",").map(hostOfQueryItem) : hostsOfSetting({ key, value });
  });
}

/** Reads Go's `tcp(host:3306)/db` and `unix(/path)/db`, with or without `user:password@`. */
export function hostsOfGoDsn(dsn: string): string[] | undefined {
  // As the driver does: the last slash, then the last "@" before it.
  const slash = dsn.lastIndexOf("/");
  if (slash < 0 || dsn.includes("@", slash)) return undefined;
  const target = /^(?:(?:tcp[46]?|unix)\(([^()]*)\))$/.exec(dsn.slice(dsn.lastIndexOf("@", slash) + 1, slash));
  return target ? hostsOfServers(target[1]).concat(hostsOfQuery(dsn.slice(slash))) : undefined;
}

/** Drivers other than PostgreSQL's take an encoded path for a host's name, unless it ends as a socket's does. */
function isEncodedSocket(item: string, scheme: string): boolean {
  return /^%2f/i.test(item) && (/postgres|^pg|unix|socket/.test(scheme) || item.endsWith(".sock"));
}

function hostsOfAuthority(list: string, scheme: string): string[] {
  if (WEB_SCHEME.test(scheme)) return list.split(",").map(hostOfAddress);
  const isWrapped = list.startsWith("[") && list.endsWith("]") && !/^\[[\da-f.]*:[\da-f.]*:/i.test(list);
  // Splits at each comma that is not inside parentheses.
  return (isWrapped ? list.slice(1, -1) : list).split(/,(?! *(?!address *= *\()\w+ *=)/i).flatMap((item) => {
    if (/^(?:address *= *)?\(/i.test(item) && item.endsWith(")")) return hostsOfDescriptor(item);
    if (/^(?::\d*)?$/.test(item)) return [LOCAL_BY_DEFAULT.test(scheme) ? LOCAL : UNREADABLE];
    if (isEncodedSocket(item, scheme)) return hostsOfServers(percentDecoded(item) ?? "%");
    return [/sqlserver|mssql/.test(scheme) ? hostOfServer(item) : hostOfAddress(item)];
  });
}

/** Whether some parser finds a host in what the standard takes for `user:password`. */
function isAmbiguousLogin(login: string, scheme: string): boolean {
  if (login.includes("\\") || /^[^:]*(?::\d*)?,/.test(login)) return true;
  if (/^jdbc:|^mysqlx/.test(scheme) && /[,(]/.test(login)) return true;
  // libpq ends the login at the first "@". It can use what follows as a host only if a comma parts it from the next "@".
  return login.includes("@") && login.includes(",", login.indexOf("@"));
}

/** An "@" after the host may end a password that holds "/", "?" or "#". What looked like the host is then a secret. */
function mayBeLogin(authority: string, tail: string, hosts: string[], scheme: string): boolean {
  const at = tail.indexOf("@");
  if (at < 0) return false;
  const before = tail.slice(0, at);
  const isWeb = WEB_SCHEME.test(scheme);
  if (!isWeb && !(before.startsWith("/") && before.includes("?") && before.includes("="))) return true;
  return /[:@]/.test(authority) && !hosts.every((host) => isLoopback(host) || /\.(?:test|localhost)$/.test(host));
}

function hostsAfterScheme(scheme: string, rest: string): string[] {
  const semicolon = HAS_SEMICOLON_SETTINGS.test(scheme) ? rest.indexOf(";") : -1;
  const location = semicolon < 0 ? rest : rest.slice(0, semicolon);
  const settings = semicolon < 0 ? [] : semicolonSettings(rest.slice(semicolon));
  if (!settings) return [UNREADABLE];
  const isWeb = WEB_SCHEME.test(scheme);
  const named = hostsOfQuery(rest, isWeb).concat(settings.flatMap((setting) => hostsOfSetting(setting)));

  const end = location.search(/[/?#]|$/);
  const authority = location.slice(0, end);
  const at = authority.lastIndexOf("@");
  if (at >= 0 && isAmbiguousLogin(authority.slice(0, at), scheme)) return [UNREADABLE];
  const list = authority.slice(at + 1);
  const hosts = list === "" && named.length > 0 && !isWeb ? [] : hostsOfAuthority(list, scheme);
  const tail = location.slice(end);
  // To libpq, a "#" does not end the list of hosts.
  if (!isWeb && tail.startsWith("#") && /^[^/?]*,/.test(tail)) return [UNREADABLE];
  return mayBeLogin(authority, tail, hosts, scheme) ? [UNREADABLE] : hosts.concat(named);
}

/** Reads what follows `jdbc:oracle:thin:`. A name with no port and no service is an alias in tnsnames.ora. */
function hostsOfOracle(text: string): string[] {
  const at = text.indexOf("@");
  if (at < 0 || text.includes("@", at + 1)) return [UNREADABLE];
  const target = text.slice(at + 1);
  if (target.startsWith("(")) return hostsOfDescriptor(target);
  if (target.length >= 2000) return [UNREADABLE];
  const list = /^(?:(?:tcps?:)?\/\/)?([^/?]+?)(?::\d+:[\w.]+|:\d+|(?=\/))(?:\/[\w.:/-]*)?$/i.exec(target);
  return list ? list[1].split(",").map(hostOfAddress) : [UNREADABLE];
}

/** Gives `undefined` for what is no URL. */
export function hostsOfUrl(url: string): string[] | undefined {
  const file = /^(?:file|(?:jdbc:)?(?:sqlite3?|duckdb)(?:\+\w+)?):(?:file:)?/i.exec(url)?.[0];
  if (file) {
    const location = url.slice(file.length);
    // `sqlite://data/dev.db` and `sqlite:////absolute/path` are files, where `file:` would name a machine.
    const isSqlitePath = !/^jdbc:|file:$/i.test(file) && !/libsql:\/\/[^/]/i.test(url) &&
      /^\/\/(?:[^/\\@:][^\\@:]*$|$|[.:]|\/\/?(?![/\\]))/.test(location);
    return [isSqlitePath ? LOCAL : hostOfFile(location)];
  }
  const embedded = EMBEDDED_OR_SOCKET.exec(url);
  if (embedded) return [hostOfFile(url.slice(embedded[0].length))];
  const oracle = /^jdbc:oracle:\w+:/i.exec(url);
  if (oracle) return hostsOfOracle(url.slice(oracle[0].length));
  if (/^jdbc:postgresql:\w+(?:\?|$)/i.test(url)) return [LOCAL].concat(hostsOfQuery(url));

  const prefix = /^([a-z][\w+.:-]{0,60}):\/\//i.exec(url);
  if (!prefix) return undefined;
  const scheme = prefix[1].toLowerCase();
  const rest = url.slice(prefix[0].length);
  // `http:a://b` is the host "a" to the standard.
  if (scheme.includes(":") && WEB_SCHEME.test(scheme.split(":", 1)[0])) return [UNREADABLE];
  return (scheme === "mysql" ? hostsOfGoDsn(rest) : undefined) ?? hostsAfterScheme(scheme, rest);
}
