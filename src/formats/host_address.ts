// One address, as it stands in a URL or a connection string.

export const LOCAL = "localhost";
/** Stands among the hosts for a part that cannot be read, and so refuses the whole value. */
export const UNREADABLE = "";

export function isLoopback(host: string): boolean {
  // A connection to the address that stands for "any" goes to this machine too.
  if ([LOCAL, "::1", "0.0.0.0", "::"].includes(host) || host.endsWith(".localhost")) return true;
  return /^127(?:\.(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)){3}$/.test(host);
}

/** Two slashes of either kind start a share on another machine. */
export function isLocalPath(text: string): boolean {
  return /^(?:\/(?![/\\])|\.|[a-z]:[/\\])/i.test(text);
}

export function percentDecoded(text: string): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}

function ipv6Host(address: string): string {
  try {
    return new URL(`http://[${address}]`).hostname.slice(1, -1);
  } catch {
    return UNREADABLE;
  }
}

/** Reads `host`, `host:port`, `[v6]:port` or `v6`. */
export function hostOfAddress(address: string): string {
  if (address.length > 260) return UNREADABLE;
  const name = /^(\w[\w-]*(?:\.[\w-]+)*)\.?(?::\d{0,5})?$/.exec(address)?.[1].toLowerCase();
  if (name === undefined) {
    const ipv6 = /^\[([\da-f:.]+)\](?::\d{0,5})?$|^([\da-f:.]+)$/i.exec(address);
    return ipv6 ? ipv6Host(ipv6[1] ?? ipv6[2]) : UNREADABLE;
  }
  // Resolvers disagree on short, octal and hexadecimal addresses.
  const isNumeric = /(?:^|\.)(?:\d+|0x[\da-f]*)$/.test(name);
  return !isNumeric || /^(?:(?:0|[1-9]\d{0,2})\.){3}(?:0|[1-9]\d{0,2})$/.test(name) ? name : UNREADABLE;
}

/** Reads an address or a socket, and what SQL Server and Oracle write around one. */
export function hostOfServer(server: string): string {
  if (/^(?:\/(?![/\\])|\.\.?\/|[a-z]:[/\\]|@[\w./-]+$)/i.test(server)) return LOCAL;
  const address = server.replace(/^(?:tcp|np|lpc|admin):(?!\d+$)/i, "");
  const machine = /^\\\\([^\\]+)\\pipe\\/i.exec(address)?.[1] ??
    address.replace(/\\[\w$. -]{1,128}(?::\d+)?$|\/[\w.]{1,128}$/, "");
  return /^(?:\.|\(local(?:db)?\))$/i.test(machine) ? LOCAL : hostOfAddress(machine);
}

/** Reads `a,b:1`, and `a,1433`, where the number is a port. An empty item is the default socket. */
export function hostsOfServers(list: string): string[] {
  const servers = list.split(",").map((server) => server.trim());
  if (servers.length === 2 && /^\d{1,5}$/.test(servers[1])) servers.pop();
  return servers.map((server) => server === "" ? LOCAL : hostOfServer(server));
}

/** Reads what follows `file:` or `sqlite:`. */
export function hostOfFile(location: string): string {
  const path = percentDecoded(location)?.replaceAll("\\", "/");
  if (path === undefined || path.includes("://")) return UNREADABLE;
  if (!path.startsWith("//")) return LOCAL;
  const machine = path.slice(2).split("/", 1)[0];
  if (machine === "") return path.startsWith("////") ? UNREADABLE : LOCAL;
  // A drive, or a relative path as in `file://./dev.db`. On Windows, `//./UNC/` leads to a share.
  if (/^(?:[a-z]:|\.\.?)$/i.test(machine)) return /^\/\/\.\/unc\//i.test(path) ? UNREADABLE : LOCAL;
  return path.includes("@") ? UNREADABLE : hostOfAddress(machine);
}
