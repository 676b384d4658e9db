import { isLoopback, LOCAL, percentDecoded } from "./host_address.ts";
import { hostsIn } from "./hosts.ts";

const DEFAULT_PORTS: [scheme: RegExp, port: string][] = [
  [/postgres|^pg/, "5432"],
  [/mysql|mariadb/, "3306"],
  [/redis|valkey/, "6379"],
  [/mongodb/, "27017"],
  [/^amqp$/, "5672"],
  [/^(https|wss)$/, "443"],
  [/^(http|ws)$/, "80"],
];

const FILE_URL = /^(?:file|(?:jdbc:)?sqlite3?):(?:\/\/)?(?:\.\/)?([^?]*)/i;
const SERVER_URL = /^([a-z][\w+.:-]*):\/\/(?:[^/?#]*@)?([^/?#]*)([^?#]*)/i;

/** A URL's hosts, ports and path as one text, in which each has one spelling. */
function placeOf(url: string): string | undefined {
  const file = FILE_URL.exec(url);
  if (file) return file[1];

  const parts = SERVER_URL.exec(url);
  const hosts = hostsIn(url);
  if (!parts || !hosts) return undefined;
  const scheme = parts[1].toLowerCase();
  const defaultPort = DEFAULT_PORTS.find(([pattern]) => pattern.test(scheme))?.[1] ?? "";
  const ports = parts[2].split(",").map((address) => /:(\d+)$/.exec(address)?.[1] ?? defaultPort);
  const plainHosts = hosts.map((host) => isLoopback(host) ? LOCAL : host);

  let path = (percentDecoded(parts[3]) ?? parts[3]).replace(/\/$/, "");
  // Redis numbers its databases, and takes the first if none is named.
  if (/redis|valkey/.test(scheme) && path === "") path = "/0";
  return `${[...new Set(plainHosts)].sort()} ${[...new Set(ports)].sort()} ${path}`;
}

/** Whether two values are equal, or are URLs of one place, whatever their users and queries. */
export function isSamePlace(one: string, other: string): boolean {
  if (one === other) return true;
  const place = placeOf(one.trim());
  return place !== undefined && place === placeOf(other.trim());
}
