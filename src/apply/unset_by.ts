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
