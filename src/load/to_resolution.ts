import { holdsCredentials } from "../base/secrets.ts";
import type { Action, Resolution } from "../report/resolution.ts";
import type { Value } from "../resolve/expand.ts";
import type { Step } from "../resolve/variables.ts";
import type { Load } from "./load.ts";

/** The public view of a load. `real` gives the text of a value that stands in for another. */
export function toResolution(
  { variables, warnings, reader }: Load,
  real: (name: string, text: string) => string = (_, text) => text,
): Resolution {
  /** The last step so far for each key. */
  const latest = new Map<string, Action>();
  const show = (name: string, value: Value | undefined): Pick<Action, "value" | "secret"> => {
    const text = value && real(name, value.text);
    return { value: text, secret: value?.secret || variables.isSecret(name, text) };
  };

  /** Whether a template that used this variable took in a secret. Inside other text, its shape may no longer show. */
  function taints(name: string): boolean {
    // Deno must not be asked for a built-in name, which is no variable.
    const isReadable = variables.start.allows(name);
    const { value, secret } = latest.get(variables.key(name)) ??
      show(name, isReadable ? variables.start.get(name) : undefined);
    return value !== undefined && (secret || holdsCredentials(value));
  }

  function toAction({ type, name, value, origin }: Step): Action {
    const shown = show(name, value), key = variables.key(name);
    const secret = shown.secret ||
      (type === "skip" ? latest.get(key)?.secret === true : [...value?.uses ?? []].some(taints));
    const action = { type, name, value: shown.value, secret, origin };
    latest.set(key, action);
    return action;
  }

  return {
    actions: variables.steps.map(toAction),
    warnings,
    files: reader.tried,
    inherited(name) {
      const value = variables.start.get(name);
      return value && show(name, value);
    },
  };
}
