import type { AppliedState } from "../../apply/state.ts";
import { STATE_VARIABLE } from "../../apply/stored_state.ts";
import { checksum } from "../../base/checksum.ts";
import { TestEnvError } from "../../base/error.ts";
import { listNames } from "../../base/text.ts";
import { readText } from "../../host/autoload.ts";
import type { Host } from "../../host/host.ts";
import { pathsFor } from "../../host/paths.ts";
import { nodeSettings } from "./settings.ts";

/** Without isolation, nothing else tells a setup that the global setup has imported from one that runs after it. */
function importsSetup(host: Host, module: string): boolean {
  const text = readText(host, pathsFor(host.platform).resolve(host.cwd(), module));
  return /^(import |require\()["']@testenv\/core\/setup["']/m.test(text ?? "");
}

/** Throws if a global setup has run with other values than the config's. To be called before those are written. */
export function requireValuesInGlobalSetup(host: Host, { variables }: AppliedState, wayOut: string): void {
  // An earlier setup, or `testenv --`, came before the global setup.
  if (host.env.get(STATE_VARIABLE)) return;
  const module = /test-global-setup["\s:=]+([^\s"]+)/.exec(nodeSettings(host))?.[1];
  if (!module || importsSetup(host, module)) return;
  const differing = variables.filter((variable) => variable.checksum !== checksum(host.env.get(variable.name)));
  const missed = differing.map(({ name }) => name).filter((name) => !name.startsWith("TESTENV_"));
  if (missed.length === 0) return;
  throw new TestEnvError(
    `Cannot run the tests: the module of --test-global-setup has run without the config's ${
      listNames(missed)
    }. ${wayOut}`,
  );
}
