import { type Restorable, restorable } from "../base/disposable.ts";
import { TestEnvError } from "../base/error.ts";
import { checkVariable } from "../base/limits.ts";
import { scopeClaims } from "../host/autoload.ts";
import { currentHost } from "../host/current.ts";
import { type Changes, environmentsOf, type Host, nameKey } from "../host/host.ts";
import { currentLayer, inLayer, layers } from "./layer.ts";

/** What one scope will put back for one variable, in each of the host's environments. */
interface Claim {
  readonly name: string;
  previous: (string | undefined)[];
}

/** Checks the values that a test asks for. Inside a layer, the time zone is out of reach. */
export function toChanges(
  values: Readonly<Record<string, string | undefined>>,
  isInLayer = currentLayer() !== layers.ofFile,
): Changes {
  const changes = new Map<string, string | undefined>();
  for (const [name, value] of Object.entries(values)) {
    // Callers without types pass numbers and null.
    const text = value === undefined || value === null ? undefined : String(value);
    checkVariable(name, text ?? "");
    if (isInLayer && nameKey(currentHost().platform)(name) === "TZ") {
      throw new TestEnvError(
        'Cannot isolate "TZ": a process has only one time zone. Use withEnv() in a test that runs alone.',
      );
    }
    changes.set(name, text);
  }
  return changes;
}

/** Applies changes until they are restored. Scopes may end in any order. */
export function openScope(host: Host, changes: Changes): Restorable {
  const environments = environmentsOf(host);
  const key = nameKey(host.platform);
  const layer = currentLayer();
  // For each variable, the scopes that hold it, oldest first.
  const claims = (layer?.claims ?? scopeClaims()) as Map<string, Claim[]>;
  // All are read before any is written, so a missing permission changes nothing.
  const held = Array.from(
    changes.keys(),
    (name): Claim => ({ name, previous: environments.map((env) => env.get(name)) }),
  );
  for (const env of environments) {
    for (const [name, value] of changes) env.set(name, value);
  }
  for (const claim of held) claims.set(key(claim.name), [...claims.get(key(claim.name)) ?? [], claim]);

  function close(): void {
    for (const claim of held.toReversed()) {
      const stack = claims.get(key(claim.name))!;
      const at = stack.indexOf(claim);
      stack.splice(at, 1);
      // A newer scope still holds the variable: its value stays, and it takes over what there is to put back.
      if (at < stack.length) stack[at].previous = claim.previous;
      else environments.forEach((env, index) => env.set(claim.name, claim.previous[index]));
      if (stack.length === 0) claims.delete(key(claim.name));
    }
  }
  // It may be closed from another context, such as an afterEach.
  return restorable(() => inLayer(layer, close));
}
