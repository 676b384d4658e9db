// The next test file must get its config, whatever this one did to the environment that they share.
import type { AppliedState } from "../../apply/state.ts";
import { stateVariables } from "../../apply/stored_state.ts";
import { isOneName, type Names, NameSet } from "../../base/name_set.ts";
import { type Host, nameKey } from "../../host/host.ts";
import { namesThatDiffer } from "../../host/snapshot.ts";
import { RUN_VARIABLE } from "../../run/run.ts";
import { FILES_PREFIX } from "./worker_id.ts";

/** The variables that the config has a say in by name. */
export function namesInConfig(host: Host, { variables, inputs, rules }: AppliedState): string[] {
  const named = [...variables, ...inputs.variables, ...rules.guards].map((each) => each.name);
  return [...named.filter(isOneName), ...stateVariables(host), RUN_VARIABLE];
}

/** Gives the function that undoes what has been done to the variables which a pattern or `inherit` covers. */
function saveCoveredNames({ env, platform }: Host, { rules }: AppliedState, names: Names[]): () => void {
  const inRules = new NameSet(nameKey(platform), names);
  const inherited = rules.inherit && new NameSet(nameKey(platform), ["TESTENV_*", ...rules.inherit]);
  const saved = env.snapshot();
  return () => {
    for (const name of namesThatDiffer(saved, env.snapshot())) {
      const isCovered = inRules.has(name) || (inherited && !inherited.has(name));
      if (isCovered && !name.startsWith(FILES_PREFIX)) env.set(name, saved[name]);
    }
  };
}

/** Gives the function that puts the config's variables back as they are now. Any other is left as the file left it. */
export function saveForNextFile(host: Host, state: AppliedState): () => void {
  const { env } = host;
  const { inherit, unsets, guards } = state.rules;
  const names = [...unsets, ...guards.map((guard) => guard.name)];
  const hasPatterns = inherit !== undefined || !names.every(isOneName);
  const restoreCovered = hasPatterns ? saveCoveredNames(host, state, names) : undefined;
  const saved = new Map(namesInConfig(host, state).map((name) => [name, env.get(name)]));
  return () => {
    restoreCovered?.();
    for (const [name, value] of saved) {
      if (env.get(name) !== value) env.set(name, value);
    }
  };
}
