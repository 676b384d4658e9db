// Connection strings of keys and values: `host=a port=1`, `Server=a;User Id=b`, and `(HOST=a)(PORT=1)`.
import { hostOfAddress, hostOfFile, hostsOfServers, isLocalPath, LOCAL, UNREADABLE } from "./host_address.ts";

export interface Setting {
  /** As `plainKey` gives it. */
  readonly key: string;
  readonly value: string;
}

type UrlReader = (url: string) => string[];

export const SERVER_KEY =
  /^(?:(?:pg|proxy|socksproxy)?host(?:s|name|addr)?|server(?:name)?|datasource|addr|(?:network)?address|failoverpartner|sentinels?|contactpoints)$|endpoint$/;
const SOCKET_KEY = /^(?:(?:unix)?socket(?:path)?|filename)$/;
/** These keep the host in a file or in code, where it cannot be checked. */
const INDIRECT_KEY =
  /^(?:service(?:file)?|(?:file)?dsn|tnsadmin|readdefault(?:file|group)|odbcconnect|propertiestransform)$/;

export function plainKey(key: string): string {
  return key.toLowerCase().replace(/[ _+-]/g, "");
}

/** Whether a driver that splits or quotes in another way would find a host inside this value. */
function hidesHost(value: string): boolean {
  if (/ (?:host|hostaddr|service) *=/.test(value)) return true;
  return value.split(";").slice(1).some((piece) => {
    const key = plainKey(piece.split("=", 1)[0]);
    return piece.includes("=") && (SERVER_KEY.test(key) || INDIRECT_KEY.test(key));
  });
}

/** Gives the end of the quoted text that opens at `start`, or -1. A doubled quote stands for itself. */
function endOfQuoted(text: string, start: number): number {
  const closer = text[start] === "{" ? "}" : text[start];
  let at = text.indexOf(closer, start + 1);
  while (at >= 0 && text[at + 1] === closer) at = text.indexOf(closer, at + 2);
  return at;
}

/** Reads the `Key=value;` of ADO.NET, ODBC and JDBC. */
export function semicolonSettings(text: string): Setting[] | undefined {
  const settings: Setting[] = [];
  const keyPattern = /[; ]*(?:([a-z][\w .-]*)= *|$)/iy;
  while (true) {
    const key = keyPattern.exec(text);
    if (!key) return undefined;
    if (key[1] === undefined) return settings;
    const start = keyPattern.lastIndex;
    const isQuoted = start < text.length && `"'{`.includes(text[start]);
    const close = isQuoted ? endOfQuoted(text, start) : start;
    if (close < 0) return undefined;
    const semicolon = text.indexOf(";", close);
    const end = semicolon < 0 ? text.length : semicolon;
    if (isQuoted && text.slice(close + 1, end).trim() !== "") return undefined;
    const value = isQuoted ? text.slice(start + 1, close) : text.slice(start, end).trim();
    if (hidesHost(value)) return undefined;
    settings.push({ key: plainKey(key[1]), value });
    keyPattern.lastIndex = end;
  }
}

/** Reads the `key = 'value'` of libpq. */
function spacedSettings(text: string): Setting[] | undefined {
  const settings: Setting[] = [];
  const keyPattern = / *(\w+) *= */y;
  while (keyPattern.lastIndex < text.length) {
    const key = keyPattern.exec(text);
    if (!key) return undefined;
    const closer = text[keyPattern.lastIndex] === "'" ? "'" : " ";
    const start = keyPattern.lastIndex + (closer === "'" ? 1 : 0);
    let end = start;
    while (end < text.length && text[end] !== closer) end += text[end] === "\\" ? 2 : 1;
    if (closer === "'" && end >= text.length) return undefined;
    const value = text.slice(start, end);
    // Then it may as well be the other kind of string.
    if (closer === " " && /;(?:$|[\w .-]+=)/.test(value)) return undefined;
    settings.push({ key: plainKey(key[1]), value });
    keyPattern.lastIndex = end + 1;
  }
  return settings;
}

/** Reads a TNS descriptor, or MySQL's `address=(host=a)` and `(host=a,port=1)`. */
export function hostsOfDescriptor(text: string): string[] {
  // Quotes and escapes could hide a key, or show one that is part of a password.
  if (/[%\\']|"[^"=]*host/i.test(text)) return [UNREADABLE];
  const found = text.matchAll(/[(,] *(?:host|https_proxy) *=([^(),]*)(,(?! *\w+ *=))?/gi);
  const hosts = Array.from(found, ([, address, more]) => more ? UNREADABLE : hostOfAddress(address.trim()));
  return hosts.length > 0 ? hosts : [UNREADABLE];
}

export function hostsOfSetting({ key, value }: Setting, readUrl?: UrlReader): string[] {
  if (INDIRECT_KEY.test(key)) return [UNREADABLE];
  if (SOCKET_KEY.test(key)) return value.startsWith("\\\\") ? [hostOfFile(value)] : [LOCAL];
  if (!SERVER_KEY.test(key)) return [];
  if (value.includes("://")) return readUrl ? readUrl(value) : [UNREADABLE];
  return /^\(\w+ *=/.test(value) ? hostsOfDescriptor(value) : hostsOfServers(value);
}

/** Azure Storage builds each host that is not given from the account's name. */
function hostsOfAzureAccount(settings: Map<string, string>): string[] {
  if (settings.get("usedevelopmentstorage")?.toLowerCase() === "true") return [LOCAL];
  const account = settings.get("accountname");
  if (account === undefined || [...settings.keys()].some((key) => key.endsWith("endpoint"))) return [];
  return [hostOfAddress(`${account}.blob.${settings.get("endpointsuffix") ?? "core.windows.net"}`)];
}

export function readSettings(text: string): Setting[] | undefined {
  // The first separator tells the kind: libpq would also take `Server=a;User Id=b`, with a key "Id".
  const semicolonIsFirst = /^[^=]*=[^=;]*;/.test(text);
  if (semicolonIsFirst) return semicolonSettings(text) ?? spacedSettings(text);
  return spacedSettings(text) ?? semicolonSettings(text);
}

export function hostsOfConnectionString(text: string, readUrl: UrlReader): string[] {
  const settings = readSettings(text);
  if (!settings) return [UNREADABLE];
  const byKey = new Map(settings.map(({ key, value }) => [key, value]));
  // `Data Source=app.db` is a file to SQLite and a host to SQL Server: only the other keys tell which.
  const logsIn = ["userid", "uid", "user", "initialcatalog", "database", "integratedsecurity", "trustedconnection"]
    .some((key) => byKey.has(key));
  const isInMemory = byKey.get("mode")?.toLowerCase() === "memory";
  const hosts = settings.flatMap(({ key, value }) => {
    if (key === "developmentstorageproxyuri") return readUrl(value);
    if (key === "datasource" && !logsIn && !value.includes(",")) {
      const isFile = isInMemory || isLocalPath(value) || /^:memory:$|^file:|\.(?:db3?|sqlite3?)$/i.test(value);
      if (isFile) return [hostOfFile(value.replace(/^file:/i, ""))];
    }
    return hostsOfSetting({ key, value }, readUrl);
  });
  return hosts.concat(hostsOfAzureAccount(byKey));
}
