// Finds the hosts that a value names. Where drivers would disagree, it gives every reading or refuses.
import { matchesPieces } from "../base/text.ts";
import { hostOfAddress, isLocalPath, isLoopback, LOCAL, UNREADABLE } from "./host_address.ts";
import { hostsOfConnectionString, hostsOfDescriptor, hostsOfSetting, plainKey } from "./host_settings.ts";
import { hostsOfGoDsn, hostsOfQuery, hostsOfUrl } from "./host_url.ts";

/** The usual URL, which every parser reads alike. It spares the setup of each test file all the code below. */
const PLAIN_URL =
  /^(?:https?|wss?|postgres(?:ql)?|mysql|rediss?|amqps?|mongodb):\/\/(?:[\w.:%+~!*-]*@)?((?:[a-z\d-]+\.)*[a-z][a-z\d-]*|127\.0\.0\.1)(?::\d{1,5})?(?:\/[\w./-]*)?$/;

/**
 * Every host that `value` names, in lower case and with no port. A socket, a file and a database in memory are
 * "localhost". Gives `undefined` when there is none, or when any part cannot be read safely.
 */
export function hostsIn(value: string): string[] | undefined {
  const plain = value.length < 250 && PLAIN_URL.exec(value);
  if (plain) return [plain[1]];
  const text = value.trim();
  // Some parsers drop a tab or a line end, some stop at it, and some split there.
  if (/\p{Cc}/u.test(text)) return undefined;
  // With a space around it, pg does not read a URL as one.
  if (text !== value && /^postgres/i.test(text)) return undefined;
  const hosts = new Set(readHosts(text));
  return hosts.size === 0 || hosts.has(UNREADABLE) ? undefined : [...hosts];
}

/** Whether `host` fits an item of the list. `*` is the only wildcard, and "localhost" covers each name of this machine. */
export function isAllowedHost(host: string, allowed: readonly string[]): boolean {
  const name = host.toLowerCase();
  return allowed.includes(name) || allowed.some((item) => fitsItem(name, item.toLowerCase()));
}

function fitsItem(name: string, item: string): boolean {
  if (item === LOCAL) return isLoopback(name);
  const isIpv6 = item.startsWith("[") && item.endsWith("]");
  if (!isIpv6) return matchesPieces(item.split("*"), name);
  return hostOfAddress(item) === name || matchesPieces(item.slice(1, -1).split("*"), name);
}

function readHosts(text: string): string[] {
  if (text === ":memory:" || (isLocalPath(text) && !/,|:\/\//.test(text))) return [LOCAL];
  // A page takes its own scheme for such a URL.
  if (text.startsWith("//")) return readUrl(`https:${text}`);
  if (/^[a-z][\w -]*=/i.test(text)) return hostsOfConnectionString(text, readUrl);
  if (/^\( *\w+ *=/.test(text)) return hostsOfDescriptor(text);
  const urls = text.split(/[,; ] ?(?=[a-z][\w+.:-]{0,60}:\/\/)/i);
  if (urls.length === 1) return hostsOfUrl(text) ?? hostsOfGoDsn(text) ?? hostsOfBareList(text);
  // A later "URL" of another kind, with an "@" in it, may be the rest of the first one's password.
  const [first, ...later] = urls;
  const schemeOf = (url: string): string => url.split(":", 1)[0].replace(/s$/, "");
  if (!first.includes("@") && later.some((url) => url.includes("@") && schemeOf(url) !== schemeOf(first))) {
    return [UNREADABLE];
  }
  // A driver that takes it all for one URL reads the query to the very end.
  return urls.flatMap(readUrl).concat(hostsOfQuery(text));
}

function readUrl(url: string): string[] {
  return hostsOfUrl(url) ?? [UNREADABLE];
}

/** Reads `a:1,b:2`, which may end in options as .NET's Redis client writes them: `,password=x`. */
function hostsOfBareList(text: string): string[] {
  let sawOption = false;
  return text.split(",").flatMap((item) => {
    const option = /^ *(\w+)=/.exec(item);
    // After an option, it may be the rest of a password.
    if (!option) return [sawOption ? UNREADABLE : hostOfAddress(item.trim())];
    sawOption = true;
    return hostsOfSetting({ key: plainKey(option[1]), value: item.slice(option[0].length) });
  });
}
