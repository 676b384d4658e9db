// What only a setup that has to read a config needs.
import type { AppliedState } from "../../apply/state.ts";
import type { FreshLoad, Plan } from "../../apply/types.ts";
import { undoAndLoad } from "../../apply/undo_and_load.ts";
import { holdsCredentials } from "../../base/secrets.ts";
import { listNames, printable } from "../../base/text.ts";
import { findConfig } from "../../config/search.ts";
import { Reader } from "../../formats/reader.ts";
import { hasColor, type Host } from "../../host/host.ts";
import { envFileValues, type FileValue } from "../../load/env_file_values.ts";
import { readFlags } from "../../load/flags.ts";
import { inheritedFrom } from "../../load/inherited.ts";
import { startIn } from "../../load/load.ts";
import { toResolution } from "../../load/to_resolution.ts";
import type { Load } from "../../load/types.ts";
import { formatReport } from "../../report/format_report.ts";
import type { RunnerContext } from "../../run/context.ts";
import { streamGate } from "../../run/streams.ts";

/** Makes the function by which one setup undoes and loads. */
export function loaderFor(host: Host, context: RunnerContext): (state: AppliedState | undefined) => Plan {
  const beforeStream = streamGate(host, context);
  return (state) => undoAndLoad(host, context, state, { beforeStream });
}

export function nearestConfig(host: Host, folder: string): string | undefined {
  return findConfig(folder, new Reader(host, () => {}))?.section.path;
}

/** What an env file would set. Its references do not see the config's values, which are not those that it is meant for. */
export function valuesOfFile(host: Host, context: RunnerContext, state: AppliedState, path: string): FileValue[] {
  const now = inheritedFrom(host);
  const setByConfig = new Set(state.variables.map(({ name }) => name));
  const inherited = { ...now, get: (name: string) => setByConfig.has(name) ? undefined : now.get(name) };
  const { profile } = readFlags({}, (name) => now.get(name)?.text);
  return envFileValues(host, path, startIn(host, context, inherited, profile));
}

/** `testenv --redact` masks the secrets of its own config. It cannot be told of another's, since none is written down. */
function unredactedWarning(host: Host, redactedConfig: string | undefined, load: Load): string | undefined {
  const { configPath } = load.instructions;
  if (!configPath || configPath === redactedConfig) return undefined;
  const names = new Set<string>();
  for (const { name, value, secret } of toResolution(load).actions) {
    if (!value || value === host.env.get(name)) continue;
    if (secret || holdsCredentials(value)) names.add(name);
  }
  if (names.size === 0) return undefined;
  return `--redact does not mask ${listNames([...names])} of ${printable(configPath)}, which is not the command's ` +
    "config. Run that config's tests apart, from its folder.";
}

/** What a setup has to print of its load. It must be asked for before the load is written to the environment. */
export function messagesOf(
  host: Host,
  context: RunnerContext,
  { load, newWarnings, owesReport }: FreshLoad,
): { warnings: string[]; report?: string } {
  const { redaction } = context.run;
  const unredacted = redaction && unredactedWarning(host, redaction.configPath, load);
  const warnings = unredacted ? [unredacted, ...newWarnings] : newWarnings;
  if (!owesReport) return { warnings };
  return { warnings, report: formatReport(toResolution(load), { color: hasColor(host, "stderr") }) };
}
