// `per_worker` makes a variable's final value this worker's own.
import { TestEnvError } from "../base/error.ts";
import { quote } from "../base/text.ts";
import type { Entry } from "../config/types.ts";
import { type OwnPart, ownPartsOf } from "../formats/own_part.ts";
import type { Value, WorkerNumber } from "./expand.ts";
import type { Variables } from "./variables.ts";

function cannotChange({ name, origin }: Entry): TestEnvError {
  return new TestEnvError(
    `Cannot give each worker its own ${quote(name)}: its value names no database that can be read for certain, and ` +
      "is no file, number or plain name. Name a database in it, or use a template with {TESTENV_WORKER_ID} in the " +
      "place of per_worker.",
    origin,
  );
}

function numberIn({ text }: Value, { start, end }: OwnPart): number {
  return Number(text.slice(start, end));
}

function withWorkerIn(value: Value, part: OwnPart, workerId: number): Value {
  const first = part.kindOfNumber ? numberIn(value, part) : undefined;
  const own = first === undefined ? `${value.text.slice(part.start, part.end)}_${workerId}` : `${first + workerId - 1}`;
  const number: WorkerNumber = first === undefined ? { at: part.end + 1, isAdded: true } : { at: part.start, first };
  const growth = own.length - (part.end - part.start);
  const others = value.workerIdAt?.map((each) => each.at < part.end ? each : { ...each, at: each.at + growth }) ?? [];
  return {
    ...value,
    text: value.text.slice(0, part.start) + own + value.text.slice(part.end),
    workerIdAt: [...others, number].sort((one, other) => one.at - other.at),
  };
}

export function applyPerWorker(entry: Entry, variables: Variables): void {
  const { name, origin } = entry;
  variables.standIns.refuse(variables.key(name));
  // A value that another loader brings in later would be the same in every worker.
  variables.kept.add(name);
  const value = variables.get(name);
  if (!value) return;
  const numbers = value.workerIdAt ?? [];
  const parts = ownPartsOf(value.text);
  if (!parts && numbers.length === 0) throw cannotChange(entry);
  // A template, or an earlier setup, may have put the worker's number there already.
  const shared = parts?.filter(({ start, end }) => !numbers.some(({ at }) => at >= start && at < end)) ?? [];
  if (numbers.length + shared.length > 0) variables.builtinsUsed.add("TESTENV_WORKER_ID");
  if (shared.length === 0) return;

  let own = value;
  for (const part of shared.toReversed()) {
    own = withWorkerIn(own, part, Number(variables.start.workerId));
    if (part.kindOfNumber) {
      variables.counted.push({ name, origin, kind: part.kindOfNumber, first: numberIn(value, part) });
    }
  }
  variables.putOwnValue(name, own, origin);
}
