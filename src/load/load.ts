import { collectWarnings, TestEnvError } from "../base/error.ts";
import { printable } from "../base/text.ts";
import { Reader } from "../formats/reader.ts";
import type { Host } from "../host/host.ts";
import { type Request, resolve, type Resolved } from "../resolve/resolve.ts";
import { DEFAULT_PROFILE, type Flags, readFlags, type ResolveOptions } from "./flags.ts";
import { checkGuards, guardedResult } from "./guards.ts";
import { inheritedStart, type RunnerOption, settleAutoloaded, warnOfContradictions } from "./inherited.ts";
import { type Inputs, readInputs } from "./inputs.ts";

/** What a load is told of the process that it is in. */
export interface Surroundings extends Pick<Request, "start" | "spared" | "open" | "tempDir"> {
  /** What templates get for `TESTENV_WORKER_ID` and `TESTENV_RUN_ID`. */
  readonly workerId: string;
  readonly runId: string;
  /** Test files will search again for themselves, so finding no config here is no matter. */
  readonly searchesAgain?: boolean;
  readonly trustsProfile?: boolean;
}

/** A load that is worked out and not yet applied. */
export interface Load extends Resolved {
  readonly inputs: Inputs;
  readonly reader: Reader;
  readonly warnings: string[];
  readonly changes: Map<string, string | undefined>;
}

/** Finds, reads, merges and resolves. It changes nothing. */
export function workOut(host: Host, flags: Flags, surroundingsFor: (inputs: Inputs) => Surroundings): Load {
  const warnings: string[] = [];
  const reader = new Reader(host, collectWarnings(warnings));
  try {
    const inputs = readInputs(flags, reader);
    const { config, envfiles } = inputs, around = surroundingsFor(inputs);
    const isEmpty = inputs.configPath === undefined && envfiles.length + flags.set.size === 0;
    if (isEmpty && !around.searchesAgain) {
      reader.warn(
        `No config found in ${printable(inputs.from)} or above. Add a testenv.toml; \`testenv init\` writes one.`,
      );
    }
    const builtins = {
      TESTENV_PROFILE: flags.profile,
      TESTENV_WORKER_ID: around.workerId,
      TESTENV_RUN_ID: around.runId,
    };
    const checksProfile = flags.profile !== DEFAULT_PROFILE && !isEmpty && !around.trustsProfile;
    const resolved = resolve({ ...around, config, envfiles, builtins, checksProfile }, reader);
    const changes: Load["changes"] = new Map();
    resolved.variables.changed.forEach(({ name, value }) => changes.set(name, value?.text));
    return { ...resolved, inputs, reader, warnings, changes };
  } catch (error) {
    throw withWarnings(error, warnings);
  }
}

/** The last look at a load before it is applied. */
export function conclude(loaded: Load, options: ResolveOptions, option?: RunnerOption): void {
  const { inputs, warnings } = loaded;
  settleAutoloaded(loaded, options.dropAutoloaded);
  if (option) warnOfContradictions(loaded, option);
  if (loaded.variables.guards.length > 0) checkGuards(loaded.variables.guards, guardedResult(loaded, option));
  if (inputs.flags.strict && warnings.length > 0) {
    throw new TestEnvError(`Cannot go on: warnings are errors with --strict.\n  ${warnings.join("\n  ")}`);
  }
}

/** One whole load, on top of the environment as it is. What is left is to write its `changes`. */
export function load(host: Host, options: ResolveOptions, around: Omit<Surroundings, "start">): Load {
  const start = inheritedStart(host);
  const loaded = workOut(host, readFlags(options, (name) => start.get(name)?.text), () => ({ ...around, start }));
  conclude(loaded, options);
  return loaded;
}

/** A warning about the same file, such as of its encoding, is often the real cause of an error. */
function withWarnings(error: unknown, warnings: string[]): unknown {
  if (!(error instanceof TestEnvError) || !error.origin) return error;
  for (const warning of warnings) {
    if (warning.startsWith(`${error.origin.file}:`)) error.message += `\n  Also: ${warning}`;
  }
  return error;
}
