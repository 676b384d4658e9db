import { type AppliedState, namesSetBy } from "./state.ts";
import { NameSet } from "../base/name_set.ts";
import { type Host, nameKey } from "../host/host.ts";

/** Makes the test of whether the config leaves a variable unset, by an entry or a pattern. */
export function unsetBy(host: Host, state: AppliedState): (name: string) => boolean {
  const key = nameKey(host.platform);
  const covered = new NameSet(key, state.rules.unsets);
  const exempt = new NameSet(key, ["TESTENV_*", ...namesSetBy(state)]);
  return (name) => covered.has(name) && !exempt.has(name);
}

/** The same, for `inherit` too, which leaves the names in `spared`. */
export function removedBy(host: Host, state: AppliedState, spared: readonly string[]): (name: string) => boolean {
  const { inherit } = state.rules;
  const isUnset = unsetBy(host, state);
  const inherited = inherit && new NameSet(nameKey(host.platform), [...inherit, ...spared]);
  return (name) => isUnset(name) || (inherited !== undefined && !inherited.has(name));
}
