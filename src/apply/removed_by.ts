import { NameSet } from "../base/name_set.ts";
import { type Host, nameKey } from "../host/host.ts";
import { type AppliedState, namesSetBy } from "./state.ts";

/** Makes the test of whether an entry, a pattern or `inherit` removes a variable. `inherit` leaves those in `spared`. */
export function removedBy(host: Host, state: AppliedState, spared: readonly string[]): (name: string) => boolean {
  const { inherit, unsets } = state.rules;
  const key = nameKey(host.platform);
  const covered = new NameSet(key, unsets);
  const exempt = new NameSet(key, ["TESTENV_*", ...namesSetBy(state)]);
  const inherited = inherit && new NameSet(key, [...inherit, ...spared]);
  return (name) => (covered.has(name) && !exempt.has(name)) || (inherited !== undefined && !inherited.has(name));
}
