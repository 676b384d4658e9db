// `testenv --redact` masks the secrets of its own config. It cannot be told of another's, since none is written down.
import { type AppliedState, sourceOfValues } from "../apply/state.ts";
import type { FreshLoad } from "../apply/types.ts";
import { moveToWorker } from "../apply/worker_id.ts";
import { TestEnvError } from "../base/error.ts";
import { NameSet } from "../base/name_set.ts";
import { holdsCredentials } from "../base/secrets.ts";
import { isSecretByName } from "../base/secret_names.ts";
import { listNames } from "../base/text.ts";
import { type Host, withChanges } from "../host/host.ts";
import { showPath } from "../host/show_path.ts";
import type { Run } from "../run/run.ts";

interface Loaded {
  readonly state: AppliedState;
  readonly fresh: FreshLoad;
}

/** Makes the test of whether a variable is a secret to a config. */
function secretsOf(
  state: AppliedState | undefined,
  key: (name: string) => string,
): (name: string, value: string) => boolean {
  const builtFromSecrets = state?.variables.filter(({ hasSecret }) => hasSecret).map(({ name }) => name) ?? [];
  const marked = new NameSet(key, [...builtFromSecrets, ...state?.rules.secrets ?? []]);
  return (name, value) => marked.has(name) || isSecretByName(name, value) || holdsCredentials(value);
}

/** The secrets of a load that are not in the environment as secrets already. */
function newSecrets(host: Host, earlier: AppliedState | undefined, { state, fresh: { load } }: Loaded): string[] {
  const { key, changed } = load.variables;
  const wasSecret = secretsOf(earlier, key);
  const isSecret = secretsOf(state, key);
  const env = withChanges(host, load.changes);
  const names = host.env.allows() ? env.names() : [...load.changes.keys()];
  return names.filter((name) => {
    const text = env.get(name);
    if (!text || name.startsWith("TESTENV_") || !isSecret(name, text)) return false;
    // The command masks a value with any worker's id in it.
    const value = changed.get(key(name))?.value ?? { text };
    const asBefore = moveToWorker(value, state.workerId, earlier?.workerId ?? 1).text;
    return asBefore !== host.env.get(name) || !wasSecret(name, asBefore);
  });
}

/** Throws if a load, which is not written yet, has secrets that the command would let through. */
export function requireMaskedSecrets(
  host: Host,
  { redaction }: Run,
  earlier: AppliedState | undefined,
  loaded: Loaded,
): void {
  const { flagDefaults, rules: { configPath, packageFolder, usesPackage } } = loaded.state;
  if (!redaction || !configPath) return;
  if (earlier && sourceOfValues(earlier) === sourceOfValues(loaded.state)) return;
  const hasOtherPackage = usesPackage && packageFolder !== redaction.packageFolder;
  const isCommandsOwn = configPath === redaction.configPath && flagDefaults?.profile === undefined && !hasOtherPackage;
  if (isCommandsOwn) return;
  const names = newSecrets(host, earlier, loaded);
  if (names.length === 0) return;
  throw new TestEnvError(
    `Cannot run tests with ${showPath(host, configPath)}: --redact does not mask its ${listNames(names)}, since the ` +
      "command has another config, profile or package. Run those tests apart, from their folder and with their --profile.",
  );
}
