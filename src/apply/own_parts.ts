// A global setup may build a new value from one that `per_worker` has numbered, as when it puts in a container's port.
// The new value then has the number already, and must not get a second one.
import { checksum } from "../base/checksum.ts";
import { type OwnPart, ownPartsOf } from "../formats/own_part.ts";

/** Stands for the database, the file's name or the number that `per_worker` would change in `text`. */
export function checksumOfOwnParts(text: string): number {
  const parts = ownPartsOf(text)?.map(({ start, end }) => text.slice(start, end).split(/[/\\]/).at(-1));
  return checksum(JSON.stringify(parts));
}

function withoutNumberIn(text: string, { start, end, kindOfNumber }: OwnPart, workerId: number): string {
  const own = text.slice(start, end);
  const shared = kindOfNumber ? String(Number(own) - workerId + 1) : own.replace(new RegExp(`_${workerId}$`), "");
  return text.slice(0, start) + shared + text.slice(end);
}

/** Takes the worker's number out of `text`, if what is left has the parts that `ownParts` stands for. */
export function withoutWorkerNumber(text: string, ownParts: number, workerId: number): string {
  const parts = ownPartsOf(text) ?? [];
  const shared = parts.reduceRight((rest, part) => withoutNumberIn(rest, part, workerId), text);
  return checksumOfOwnParts(shared) === ownParts ? shared : text;
}
