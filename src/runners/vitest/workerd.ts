// Cloudflare's Vitest pool runs tests in workerd, which has neither our files nor the real environment. A Worker gets its
// values as bindings. The pool takes those from its own options and from .dev.vars, so the setup can only check them.
import { checksum } from "../../base/checksum.ts";
import { TestEnvError, withoutStack } from "../../base/error.ts";
import { NameSet } from "../../base/name_set.ts";
import { listNames } from "../../base/text.ts";
import { builtin } from "../../host/builtin.ts";
import { checkGuards, isWhollySecret } from "../../load/guards.ts";
import { type Handover, vitestGlobals } from "./worker.ts";

export function isInWorkerd(): boolean {
  // Node makes `navigator` only when it is asked for, and that takes time.
  return "WebSocketPair" in globalThis && globalThis.navigator?.userAgent === "Cloudflare-Workers";
}

function textBindings(): Map<string, string> {
  const { env } = builtin("cloudflare:workers") as { env: object };
  const plain = Object.entries(env).filter(([, value]) => typeof value !== "object");
  return new Map(plain.map(([name, value]) => [name, String(value)]));
}

function checkBindings(handover: Handover | null | undefined): void {
  if (!handover) {
    throw new TestEnvError("Cannot check the bindings of these tests, which run in workerd. Add the Vitest plugin.");
  }
  const { checksums, guards, secrets } = handover.expected;
  const bindings = textBindings();
  const wrong = Object.keys(checksums).filter((name) => checksum(bindings.get(name)) !== checksums[name]);
  if (wrong.length > 0) {
    throw new TestEnvError(
      `Cannot give these tests the config's ${listNames(wrong)}: they run in workerd, which has only bindings. ` +
        "Add each that the config sets to .dev.vars, with any value, or to the pool's miniflare.bindings, as in " +
        "{ NAME: process.env.NAME }. Remove any other binding of such a name.",
    );
  }
  checkGuards(guards, {
    key: String,
    get: (name) => bindings.get(name),
    names: () => [...bindings.keys()],
    mayRead: () => true,
    setAt: () => undefined,
    sourceOf: () => "the Worker's bindings",
    isSecret: (name, value) => isWhollySecret(name, value, new NameSet(String, secrets)),
    isCutAtHash: () => false,
    runnerVariables: () => [],
    // The main process has compared its values with those files.
    valuesOfFile: () => [],
  });
}

/** Fails the test file unless its bindings are as the config says. */
export function requireBindings(): void {
  try {
    checkBindings(vitestGlobals.__vitest_worker__?.providedContext?.testenv);
  } catch (error) {
    throw error instanceof TestEnvError ? withoutStack(new TestEnvError(`testenv: ${error.message}`)) : error;
  }
}
