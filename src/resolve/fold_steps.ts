// A legal env file can set the same few names millions of times. To keep a step for each line would take a gigabyte.
import type { Step } from "./variables.ts";

type Key = (name: string) => string;

/** The steps that count for a report: the first and the last for each name, and the last that changed it. */
function stepsToKeep(steps: Step[], key: Key): Set<Step> {
  const first = new Map<string, Step>();
  const last = new Map<string, Step>();
  const lastChange = new Map<string, Step>();
  for (const step of steps) {
    const own = key(step.name);
    if (!first.has(own)) first.set(own, step);
    last.set(own, step);
    if (step.type !== "skip") lastChange.set(own, step);
  }
  return new Set([...first.values(), ...last.values(), ...lastChange.values()]);
}

/** Whether a value shows a secret by its shape is judged later, from its steps. Without them, it must count as one. */
function hideWhatLosesItsSource(steps: Step[], kept: Set<Step>, key: Key): void {
  const lost = new Set<string>();
  for (const step of steps) {
    if (!kept.has(step)) {
      lost.add(key(step.name));
    } else if (step.type !== "skip") {
      if (step.value?.uses?.some((name) => lost.has(key(name)))) step.value = { ...step.value, secret: true };
      lost.delete(key(step.name));
    }
  }
}

/** A later setup asks what each variable was built from, so its first step takes on what the others read. */
function passOnReads(steps: Step[], kept: Set<Step>, key: Key): void {
  const heirs = new Map<string, { step: Step; reads?: Set<string> }>();
  for (const step of steps) {
    const heir = heirs.get(key(step.name));
    if (!heir) heirs.set(key(step.name), { step });
    if (!heir || kept.has(step) || !step.reads) continue;
    heir.reads ??= new Set(heir.step.reads);
    for (const name of step.reads) heir.reads.add(name);
  }
  for (const { step, reads } of heirs.values()) {
    if (reads) step.reads = [...reads];
  }
}

/** Leaves out the steps that stand between the first and the last one for their name. */
export function foldSteps(steps: Step[], key: Key): Step[] {
  const kept = stepsToKeep(steps, key);
  hideWhatLosesItsSource(steps, kept, key);
  passOnReads(steps, kept, key);
  return steps.filter((step) => kept.has(step));
}
