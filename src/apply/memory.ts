// Jest and `bun test --isolate` give each test file of a worker the same fresh environment. The plan that served one
// file then serves the next, so the worker remembers it.
import { checksum } from "../base/checksum.ts";
import type { Host } from "../host/host.ts";
import type { Memory, RunnerContext } from "../run/context.ts";
import { STREAM_READ_VARIABLE } from "../run/streams.ts";
import { areFilesUnchanged, hasSameFlagDefaults, leadsToSameFiles, searchFolderOf } from "./replay.ts";
import type { AppliedState } from "./state.ts";
import type { Plan } from "./types.ts";

interface RememberedPlan {
  /** A checksum of the environment that the plan starts from. That has what the config unsets, so it is not kept. */
  readonly environment: number;
  readonly folder: string;
  readonly state: AppliedState;
  readonly changes: { readonly name: string; readonly value?: string }[];
}

const KEY = "plans";
const MOST_PLANS = 8;

function plansIn(memory: Memory): RememberedPlan[] {
  return JSON.parse(memory.get(KEY) ?? "[]");
}

function checksumOfEnvironment({ env }: Host, memory: Memory): number {
  const text = JSON.stringify(env.snapshot());
  return memory.checksum?.(text) ?? checksum(text);
}

/** An earlier file's plan, if it serves this setup too. */
export function recall(host: Host, context: RunnerContext): Plan | undefined {
  const { memory } = context;
  if (!memory) return undefined;
  const plans = plansIn(memory);
  if (plans.length === 0) return undefined;
  const environment = checksumOfEnvironment(host, memory);

  function serves(plan: RememberedPlan): boolean {
    if (plan.environment !== environment || !hasSameFlagDefaults(context, plan.state)) return false;
    const folder = searchFolderOf(host, context, plan.state);
    const hasSameConfig = plan.folder === folder || leadsToSameFiles(host, folder, plan.state);
    return hasSameConfig && areFilesUnchanged(host, plan.state);
  }

  const found = plans.find(serves);
  if (!found) return undefined;
  const changes = new Map<string, string | undefined>();
  for (const { name, value } of found.changes) changes.set(name, value);
  return { state: found.state, changes };
}

/** To be called before the plan is written. */
export function remember(host: Host, context: RunnerContext, { state, changes }: Plan): void {
  const { memory } = context;
  if (!memory || state.inputs.serves === "this setup" || changes.has(STREAM_READ_VARIABLE)) return;
  const plan: RememberedPlan = {
    environment: checksumOfEnvironment(host, memory),
    folder: searchFolderOf(host, context, state),
    state,
    changes: Array.from(changes, ([name, value]) => ({ name, value })),
  };
  const plans = [plan, ...plansIn(memory)].slice(0, MOST_PLANS);
  memory.set(KEY, JSON.stringify(plans));
}
