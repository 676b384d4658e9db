// How the applied state is kept in the environment. TESTENV_STATE has a head and then JSON, which goes on in
// TESTENV_STATE_2 and so on where it is long. The head is the format's version, the number of variables and the JSON's length.
import { unicodeEscape } from "../base/text.ts";
import { seal } from "../config/guard_patterns.ts";
import { type Changes, type Host, write } from "../host/host.ts";
import { sleep } from "../host/io.ts";
import { unreadableVariable } from "../run/run.ts";
import type { AppliedState } from "./state.ts";

export const STATE_VARIABLE = "TESTENV_STATE";
export const WORKER_ID_VARIABLE = "TESTENV_WORKER_ID";

const VERSION = "v4";
/** Windows holds no more than 32,767 characters in a variable. */
const CHUNK_LENGTH = 30_000;
const MOST_CHUNKS = 10_000;
/** With the process's id after it, this stands for the state while a thread is writing the environment. */
const BUSY = "busy ";
const MOST_MILLISECONDS = 10_000;

/** The variables after the first that a state's text goes on in. */
function laterChunkNames(stored: string | undefined): string[] {
  const [version, count] = stored?.split(" ", 2) ?? [];
  const chunks = version === VERSION ? Math.min(Number(count), MOST_CHUNKS) : 0;
  const names: string[] = [];
  for (let chunk = 2; chunk <= chunks; chunk++) names.push(`${STATE_VARIABLE}_${chunk}`);
  return names;
}

function hasItsLists({ variables, streams, setByFlag, inputs, rules }: AppliedState): boolean {
  return [variables, streams, setByFlag, inputs.variables, inputs.files, rules.guards].every(Array.isArray);
}

function parseState({ env }: Host, stored: string | undefined): AppliedState | undefined {
  // Another process's mark means that this one was started while nothing was applied yet.
  if (!stored || stored.startsWith(BUSY)) return undefined;
  const [version, count, length] = stored.split(" ", 3);
  let json = stored.slice(`${version} ${count} ${length} `.length);
  for (const name of laterChunkNames(stored)) json += env.get(name) ?? "";
  try {
    const state: AppliedState = JSON.parse(json);
    if (version === VERSION && json.length === Number(length) && hasItsLists(state)) return state;
  } catch {
    // It gets the same error as JSON of another shape.
  }
  throw unreadableVariable(STATE_VARIABLE);
}

function waitForWriter(host: Host): string | undefined {
  const busy = BUSY + host.pid;
  let stored = host.env.get(STATE_VARIABLE);
  for (let waited = 0; stored === busy && waited < MOST_MILLISECONDS; waited++) {
    sleep(1);
    stored = host.env.get(STATE_VARIABLE);
  }
  return stored;
}

/**
 * Calls `use` with the state that the environment has. This is the lock for `deno test --parallel`, whose threads share
 * an environment. A writer marks the state before it changes anything, so if the state is the same afterwards, all that
 * `use` read is sound. Otherwise it is called again.
 */
export function withAppliedState<T>(host: Host, use: (state: AppliedState | undefined) => T): T {
  while (true) {
    const stored = waitForWriter(host);
    const isUnchanged = (): boolean => host.env.get(STATE_VARIABLE) === stored;
    try {
      const result = use(parseState(host, stored));
      if (isUnchanged()) return result;
    } catch (error) {
      if (isUnchanged()) throw error;
    }
  }
}

function toJson(state: AppliedState): string {
  const rules = { ...state.rules, guards: state.rules.guards.map(seal) };
  const json = JSON.stringify({ ...state, rules });
  // In ASCII, a cut between two variables never splits a character.
  return json.length > CHUNK_LENGTH ? json.replace(/[\u0080-\uffff]/g, unicodeEscape) : json;
}

/** The changes that put `state` in the environment, in the place of any earlier one. */
export function changesToStore({ env }: Host, state: AppliedState): Changes {
  const changes = new Map<string, string | undefined>();
  changes.set(WORKER_ID_VARIABLE, String(state.workerId));
  for (const name of laterChunkNames(env.get(STATE_VARIABLE))) changes.set(name, undefined);

  const json = toJson(state);
  const count = Math.ceil(json.length / CHUNK_LENGTH);
  for (let chunk = 2; chunk <= count; chunk++) {
    changes.set(`${STATE_VARIABLE}_${chunk}`, json.slice((chunk - 1) * CHUNK_LENGTH, chunk * CHUNK_LENGTH));
  }
  changes.set(STATE_VARIABLE, `${VERSION} ${count} ${json.length} ${json.slice(0, CHUNK_LENGTH)}`);
  return changes;
}

/** The variables that hold the state which the environment has now. */
export function stateVariables({ env }: Host): string[] {
  return [STATE_VARIABLE, ...laterChunkNames(env.get(STATE_VARIABLE)), WORKER_ID_VARIABLE];
}

/** Writes changes that may have a new state among them, so that no other thread sees half of them. */
export function writeWithState(host: Host, changes: Changes): void {
  const stored = changes.get(STATE_VARIABLE);
  if (stored === undefined || stored === host.env.get(STATE_VARIABLE)) return write(host, changes);

  const values = new Map(changes);
  values.delete(STATE_VARIABLE);
  write(host, new Map([[STATE_VARIABLE, BUSY + host.pid]]));
  write(host, values);
  write(host, new Map([[STATE_VARIABLE, stored]]));
}
