import type { Value } from "../resolve/expand.ts";

/** Gives a value that was built for the worker `from` as the worker `to` would have built it. */
export function moveToWorker(value: Value, from: number, to: number): Value {
  if (!value.workerIdAt?.length) return value;
  const workerIdAt: number[] = [];
  let text = "";
  let copied = 0;
  for (const offset of value.workerIdAt) {
    text += value.text.slice(copied, offset);
    workerIdAt.push(text.length);
    text += String(to);
    copied = offset + String(from).length;
  }
  return { ...value, text: text + value.text.slice(copied), workerIdAt };
}
