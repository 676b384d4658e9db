// Joins the listeners that a config needs. A new check of the environment is one more entry in `listenersFor`.
import { joinErrors } from "./errors.ts";
import type { Events } from "./events.ts";
import { checkGuardsAfterImport } from "./guards.ts";
import { admitLaterFiles } from "./later_files.ts";
import { checkLeaks } from "./leaks/leaks.ts";
import { hideLeftovers } from "./leftovers.ts";
import type { Setup } from "./setup.ts";
import { refuseSharedId } from "./shared_id.ts";
import { checkStartOfProcess } from "./start_of_process.ts";
import { keepTempDirs } from "./temp_dirs.ts";

type Handler = (...values: unknown[]) => Error | undefined | void;

/** Runs the handlers of one event. It can stop the run if one of them throws. */
export type RunStep = <T>(step: () => T) => T | undefined;

/** In the order in which they hear an event. One that the config does not need gives nothing. */
function listenersFor(setup: Setup): (Events | undefined)[] {
  return [
    checkStartOfProcess(setup),
    refuseSharedId(setup),
    admitLaterFiles(setup),
    ...checkLeaks(setup),
    checkGuardsAfterImport(setup),
    hideLeftovers(setup),
    setup.mendWrites && { fileEnded: () => void setup.mendWrites?.() },
    keepTempDirs(setup),
  ];
}

function callAll(handlers: readonly Handler[], values: unknown[]): Error | undefined {
  const errors = handlers.map((handler) => handler(...values)).filter((error) => error !== undefined);
  return errors.length > 1 ? joinErrors(errors) : errors[0];
}

/** The result has only the events that one of `listeners` has. */
export function joinListeners(listeners: readonly (Events | undefined)[], runStep: RunStep): Events {
  const handlers: Record<string, Handler[]> = {};
  for (const listener of listeners) {
    for (const [event, handler] of Object.entries(listener ?? {})) (handlers[event] ??= []).push(handler);
  }
  const lifecycle: Record<string, Handler> = {};
  for (const [event, ofEvent] of Object.entries(handlers)) {
    lifecycle[event] = (...values) => runStep(() => callAll(ofEvent, values));
  }
  return lifecycle;
}

export function createLifecycle(setup: Setup, runStep: RunStep): Events {
  return joinListeners(listenersFor(setup), runStep);
}
