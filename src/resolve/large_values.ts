// The values hold however large they are, but a system starts no process whose environment is past its limits.
import { MAX_SPAWNABLE_BYTES, sizeOf } from "../base/limits.ts";
import { quote } from "../base/text.ts";
import type { Reader } from "../formats/reader.ts";
import type { Step, Variables } from "./variables.ts";

const MIB = 1024 * 1024;
/** The usual limits on the environment and the arguments together, in MiB. Windows has none. */
const SYSTEMS: Record<string, { name: string; limit: number } | undefined> = {
  linux: { name: "Linux", limit: 2 },
  darwin: { name: "macOS", limit: 1 },
};
/** What the shell's variables and the arguments may take. */
const ROOM_FOR_THE_REST = 32 * 1024;
/** What the system and testenv's record take for each variable, beside its name and its file's name. */
const BOOKKEEPING = 50;

function sizeOfStep({ name, value }: Step): number {
  return name.length + sizeOf(value!.text) + 2;
}

function warnOfTotal(steps: Step[], reader: Reader): void {
  const system = SYSTEMS[reader.host.platform];
  let total = 0;
  for (const step of steps) total += sizeOfStep(step) + step.name.length + step.origin.file.length + BOOKKEEPING;
  if (!system || total + ROOM_FOR_THE_REST <= system.limit * MIB) return;
  const sizes = steps.map(sizeOfStep);
  const largest = steps[sizes.indexOf(Math.max(...sizes))];
  reader.warn(
    `The variables take ${(total / MIB).toFixed(1)} MiB together, and ${quote(largest.name)} is the largest. ` +
      `With ${system.limit} MiB or more, ${system.name} starts no child process, so a runner or a test that needs ` +
      "one fails with E2BIG. Keep the data in files, and set their paths.",
    largest.origin,
  );
}

export function warnOfLargeValues(variables: Variables, reader: Reader): void {
  const steps = [...variables.changed.values()].filter(({ value }) => value);
  const large = steps.filter((step) => sizeOfStep(step) > MAX_SPAWNABLE_BYTES);
  for (const { name, origin } of large) {
    reader.warn(
      `${quote(name)} is over 128 KiB, so Linux will start no child process (E2BIG). Keep the data in a file.`,
      origin,
    );
  }
  if (large.length === 0) warnOfTotal(steps, reader);
}
