import { holdsCredentials } from "../base/secrets.ts";
import type { Action, Resolution } from "../report/resolution.ts";
import type { Value } from "../resolve/expand.ts";
import type { Step } from "../resolve/variables.ts";
import type { Load } from "./types.ts";

/** The public view of a load. */
export function toResolution({ variables, warnings, reader, conflicts, leftAsLoaded }: Load): Resolution {
  const { inherited } = variables.start;
  /** The last step so far for each key. */
  const latest = new Map<string, Action>();

  function show(name: string, value: Value | undefined): Pick<Action, "value" | "secret"> {
    return { value: value?.text, secret: value?.secret || variables.isSecret(name, value?.text) };
  }

  /** Whether a template that used this variable took in a secret. Inside other text, its shape may no longer show. */
  function taints(name: string): boolean {
    const step = latest.get(variables.key(name));
    // Deno must not be asked for a built-in name, which is no variable.
    const { value, secret } = step ?? show(name, inherited.allows(name) ? inherited.get(name) : undefined);
    return value !== undefined && (secret || holdsCredentials(value));
  }

  function toAction({ type, name, value, origin, isPerWorker }: Step): Action {
    const key = variables.key(name);
    const shown = show(name, value);
    const isAsBefore = type === "skip" || isPerWorker;
    const isBuiltFromSecret = isAsBefore ? latest.get(key)?.secret === true : [...value?.uses ?? []].some(taints);
    const action = {
      type,
      name,
      value: shown.value,
      secret: shown.secret || isBuiltFromSecret,
      origin,
      ...isPerWorker && { isPerWorker },
    };
    latest.set(key, action);
    return action;
  }

  return {
    actions: variables.steps.map(toAction),
    warnings,
    hiddenLines: conflicts?.lines ?? [],
    leftAlone: Array.from(leftAsLoaded ?? [], ([name, { path }]) => ({ name, origin: { file: reader.nameOf(path!) } })),
    files: reader.tried,
    inherited(name) {
      const value = inherited.get(name);
      return value && show(name, value);
    },
  };
}
