// Finds the part of a value that tells one worker's database, file or port from another's.
//
// The readers of addresses give names and no offsets. So each place where a name may end is tried, and the right one is
// that at which more text makes the readers see that name longer and all else the same.
import { filePathsOf, isFileAddress, type ServerAddress, serverAddressOf } from "./address_parts.ts";
import { hostsIn } from "./hosts.ts";
import { HAS_OWN_PATH, LONGEST_ADDRESS, REDIS } from "./same_place.ts";

export interface OwnPart {
  readonly start: number;
  readonly end: number;
  /** A number counts up, and a name gets a suffix. Numbers of one kind must not meet, as two ports must not. */
  readonly kindOfNumber?: string;
}

const WHOLE_NUMBER = /^(?:0|[1-9]\d{0,14})$/;
const IN_MEMORY = /:memory:|\bmode *= *memory\b|^jdbc:\w+:mem(?:ory)?:/i;
const PLAIN_NAME = /^[\p{L}\p{N}_][\p{L}\p{N}_-]*$/u;
const PLAIN_FILE = /^[^:=,]*(?:[/\\][^:=,]*|\.[a-z]\w*)$/i;
/** Without its extension, or the slash that ends a folder. */
const STEM_OF_PATH = /^(.*[^/\\.])\.[a-z]\w*$|^(.*[^/\\.])[/\\]*$/i;
const NAMED_BY_PATH = /postgres|^pg|mysql|mariadb|mongodb/;
const PROBE = "0";

/** The offset at which `PROBE` has to go for `read` to give `wanted`. */
function findEnd(text: string, wanted: unknown, read: (text: string) => unknown): number | undefined {
  const ends = Array.from(text.matchAll(/[^\w%]|$/g), ({ index }) => index);
  const wantedText = JSON.stringify(wanted);
  return ends.findLast((at) => JSON.stringify(read(text.slice(0, at) + PROBE + text.slice(at))) === wantedText);
}

function partOfFile(text: string): OwnPart[] | undefined {
  const [path = ""] = filePathsOf(text);
  const [, beforeExtension, whole] = STEM_OF_PATH.exec(path) ?? [];
  const stem = beforeExtension ?? whole;
  if (stem === undefined) return undefined;
  const end = findEnd(text, stem + PROBE + path.slice(stem.length), (each) => filePathsOf(each)[0]);
  return end === undefined ? undefined : [{ start: 0, end }];
}

function partOfAddress(text: string, address: ServerAddress, key: "path" | "database"): OwnPart | undefined {
  const name = address[key];
  const hosts = hostsIn(text);
  const wanted = [hosts, { ...address, [key]: name + PROBE }];
  const end = findEnd(text, wanted, (each) => [hostsIn(each), serverAddressOf(each)]);
  if (end === undefined) return undefined;
  const start = end - name.length;
  // .NET's client has no scheme, and calls it defaultDatabase.
  const isRedis = REDIS.test(address.scheme) || /,\s*defaultDatabase=/i.test(text);
  if (!isRedis) return { start, end };
  const isNumber = WHOLE_NUMBER.test(name) && text.slice(start, end) === name;
  return isNumber ? { start, end, kindOfNumber: `${hosts} ${address.ports}` } : undefined;
}

function partsOfAddress(text: string): OwnPart[] | undefined {
  if (!hostsIn(text)) return undefined;
  const address = serverAddressOf(text);
  const isPathDatabase = !HAS_OWN_PATH.test(address.scheme) && /^[^/]+$/.test(address.path) && address.path !== text;
  // Not all of their drivers take a database from the query.
  if (!isPathDatabase && NAMED_BY_PATH.test(address.scheme)) return undefined;
  // Where an address has both, drivers differ on which one wins.
  const keys = [...isPathDatabase ? ["path" as const] : [], ...address.database ? ["database" as const] : []];
  const parts = keys.map((key) => partOfAddress(text, address, key));
  return parts.length > 0 && parts.every((part) => part !== undefined) ? parts : undefined;
}

/** The parts in their order. There are none in a value that workers can share, and nothing for one that is not known. */
export function ownPartsOf(text: string): OwnPart[] | undefined {
  const whole = { start: 0, end: text.length };
  if (text === "" || text === "0" || IN_MEMORY.test(text)) return [];
  if (WHOLE_NUMBER.test(text)) return [{ ...whole, kindOfNumber: "whole number" }];
  if (PLAIN_NAME.test(text)) return [whole];
  if (text.length > LONGEST_ADDRESS) return undefined;
  return isFileAddress(text) || PLAIN_FILE.test(text) ? partOfFile(text) : partsOfAddress(text);
}
