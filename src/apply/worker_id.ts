import type { Value, WorkerNumber } from "../resolve/expand.ts";

/** Gives a value that was built for the worker `from` as the worker `to` would have built it. */
export function moveToWorker(value: Value, from: number, to: number): Value {
  if (!value.workerIdAt?.length) return value;
  const workerIdAt: WorkerNumber[] = [];
  let text = "";
  let copied = 0;
  for (const number of value.workerIdAt) {
    const { at, first = 1 } = number;
    text += value.text.slice(copied, at);
    workerIdAt.push({ ...number, at: text.length });
    text += String(first + to - 1);
    copied = at + String(first + from - 1).length;
  }
  return { ...value, text: text + value.text.slice(copied), workerIdAt };
}

/** The text that `per_worker` has made this worker's value of. */
export function beforePerWorker(value: Value, workerId: number): string {
  const { text, workerIdAt = [] } = moveToWorker(value, workerId, 1);
  const added = workerIdAt.filter(({ isAdded }) => isAdded);
  return added.reduceRight((rest, { at }) => rest.slice(0, at - 1) + rest.slice(at + 1), text);
}
