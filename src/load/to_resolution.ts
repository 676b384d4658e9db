import type { Action, Resolution } from "../report/resolution.ts";
import type { Value } from "../resolve/expand.ts";
import type { Step } from "../resolve/variables.ts";
import type { Load } from "./load.ts";

/** The public view of a load. `real` gives the text of a value that stands in for another. */
export function toResolution(
  { variables, warnings, reader }: Load,
  real: (name: string, text: string) => string = (_, text) => text,
): Resolution {
  const holdSecrets = new Set<string>();
  const isSecret = (name: string): boolean => holdSecrets.has(variables.key(name)) || variables.isSecret(name);
  const show = (name: string, value: Value | undefined): Pick<Action, "value" | "secret"> => ({
    value: value && real(name, value.text),
    secret: value?.secret || variables.isSecret(name),
  });

  function toAction({ type, name, value, origin }: Step): Action {
    const shown = show(name, value);
    const secret = shown.secret || (type === "skip" ? isSecret(name) : [...value?.uses ?? []].some(isSecret));
    if (secret) holdSecrets.add(variables.key(name));
    else holdSecrets.delete(variables.key(name));
    return { type, name, value: shown.value, secret, origin };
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
