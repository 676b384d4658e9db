import { type Restorable, restorable } from "../base/disposable.ts";
import { scopeClaims } from "../host/autoload.ts";
import { type Changes, environmentsOf, type Host, nameKey } from "../host/host.ts";

/** What one scope will put back for one variable, in each of the host's environments. */
interface Claim {
  previous: (string | undefined)[];
}

/** Oldest first. */
const claims = scopeClaims<Claim>;

/** Applies changes until they are restored. Scopes may end in any order. */
export function openScope(host: Host, changes: Changes): Restorable {
  const environments = environmentsOf(host);
  const key = nameKey(host.platform);
  // All are read before any is written, so a missing permission changes nothing.
  const held = Array.from(changes.keys(), (name): [string, Claim] => [name, {
    previous: environments.map((env) => env.get(name)),
  }]);
  for (const env of environments) changes.forEach((value, name) => env.set(name, value));
  for (const [name, claim] of held) claims().set(key(name), [...claims().get(key(name)) ?? [], claim]);

  return restorable(() => {
    for (const [name, claim] of held.toReversed()) {
      const stack = claims().get(key(name))!;
      const at = stack.indexOf(claim);
      stack.splice(at, 1);
      // A newer scope still holds the variable: its value stays, and it takes over what there is to put back.
      if (at < stack.length) stack[at].previous = claim.previous;
      else environments.forEach((env, index) => env.set(name, claim.previous[index]));
      if (stack.length === 0) claims().delete(key(name));
    }
  });
}
