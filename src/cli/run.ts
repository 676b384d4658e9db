import { formatReport, type Resolution, TestEnvError } from "@testenv/core";
import {
  type ApiPlan,
  changesForChildren,
  currentHost,
  declaredNames,
  explainGuards,
  hasColor,
  isOn,
  type LoadOptions,
  type OutputStream,
  planFor,
  prepare,
  printable,
  quote,
  refuseMeeting,
  requireLogFolder,
  type Run,
  RUN_VARIABLE,
  RunFolder,
  toWorkerId,
  withFolderName,
  write,
} from "@testenv/core/internal";
import { type Command, type Flags, parseArguments } from "./arguments.ts";
import { reportAudit, requireFolderOf, WITHOUT_CACHES } from "./audit.ts";
import { type FormatName, formatTypes, prepareExport } from "./export_formats.ts";
import { findCommand } from "./find_command.ts";
import { HELP, VERSION } from "./help.ts";
import { reportMissingSetup, runnerOf, type StartedRunner } from "./no_setup.ts";
import { BAD_CONFIG, Exit, print, warn } from "./output.ts";
import { searchFolder } from "./search_folder.ts";
import { secretsToRedact } from "./secret_values.ts";
import { type Ending, endLike, runToEnd } from "./spawn.ts";
import { askFor, kindAt, variable } from "./system.ts";
import { requireShieldInBun, restoreDashes } from "./under_bun.ts";

/** Splits the `NAME=VALUE` of `--set`. */
function splitPair(pair: string): [name: string, value: string] {
  const equals = pair.indexOf("=");
  return [pair.slice(0, equals), pair.slice(equals + 1)];
}

function optionsOf(
  { config, envfile, profile, strict, worker, set = [] }: Flags,
  from: string | undefined,
): LoadOptions {
  askFor("env");
  if (config === undefined) askFor("read");
  const values = new Map(set.map(splitPair));
  return {
    config,
    envfile,
    profile,
    strict,
    set: values,
    workerId: toWorkerId(worker),
    from,
    once: true,
    dropAutoloaded: true,
    withoutConfig: "stop",
  };
}

function isVerbose(flags: Flags): boolean {
  return flags.verbose ?? isOn(variable("TESTENV_VERBOSE"));
}

function report(stream: OutputStream, resolution: Resolution, flags: Flags, name?: string): void {
  const options = { color: hasColor(currentHost(), stream), showSecrets: flags["show-secrets"], explain: name };
  print(stream, formatReport(resolution, options));
}

function summary({ actions, warnings, files }: Resolution): string {
  const finals = [...new Map(actions.map(({ name, type }) => [name, type])).values()];
  const count = (type: string): number => finals.filter((each) => each === type).length;
  const config = files.find(({ status }) => status === "config");
  const noun = warnings.length === 1 ? "warning" : "warnings";
  const problems = warnings.length === 0 ? "" : `, ${warnings.length} ${noun}`;
  return `testenv: ${config ? printable(config.file) : "no config"}: ` +
    `${count("set")} set, ${count("skip")} kept, ${count("unset")} unset${problems}`;
}

function exportTypes(flags: Flags): void {
  const { names, warnings } = declaredNames(currentHost(), optionsOf(flags, "."));
  warnings.forEach(warn);
  if (flags.strict && warnings.length > 0) {
    throw new Exit(BAD_CONFIG, "Cannot go on: warnings are errors with --strict.");
  }
  currentHost().print("stdout", formatTypes(names));
}

function exportValues({ resolution, rules, loaded }: ApiPlan, format: FormatName, flags: Flags): void {
  const [own] = loaded.variables.perWorker.values();
  if (own && flags.worker === undefined) {
    throw new TestEnvError(
      `Cannot export ${quote(own.name)}: with per_worker, each worker has another value. Choose one with --worker N.`,
      own.origin,
    );
  }
  const [folder] = rules.tempDirs;
  if (folder) {
    throw new TestEnvError(
      `Cannot export ${quote(folder.name)}: a temp_dir folder lasts only as long as a run. Use \`testenv -- CMD\`.`,
      folder.origin,
    );
  }
  const { text, masks, warnings } = prepareExport(resolution.actions, format, variable("GITHUB_ACTIONS") === "true");
  for (const line of masks) print("stderr", line);
  warnings.forEach(warn);
  if (isVerbose(flags)) report("stderr", resolution, flags);
  currentHost().print("stdout", text);
}

function explain({ resolution, loaded }: ApiPlan, asked: string, flags: Flags): void {
  const { key } = loaded.variables;
  const name = resolution.actions.find((action) => key(action.name) === key(asked))?.name ?? asked;
  report("stdout", resolution, flags, name);
  const guards = explainGuards(loaded, name, flags["show-secrets"]);
  if (guards.length > 0) print("stdout", ["Guards:", ...guards].join("\n  "));
}

/** The commands that load the config and run nothing. */
function inspect(command: Command, flags: Flags): void {
  const plan = planFor(currentHost(), optionsOf(flags, "."));
  plan.resolution.warnings.forEach(warn);
  if (command.name === "export" && command.format !== "types") exportValues(plan, command.format, flags);
  else if (command.name === "explain") explain(plan, command.variable, flags);
  else if (isVerbose(flags)) report("stdout", plan.resolution, flags);
  else print("stdout", summary(plan.resolution));
}

/** The run, with what the command wants of the setups inside it. */
function runForSetups({ context, rules }: ApiPlan, flags: Flags, hasRunner: boolean, isAudit: boolean): Run {
  return {
    ...withFolderName(currentHost(), context.run),
    wantsToKnowOfSetup: hasRunner,
    isForOneWorker: (flags.worker ?? flags["each-worker"]) !== undefined || context.run.isForOneWorker,
    isAudit: isAudit || context.run.isAudit,
    redaction: flags.redact
      ? { configPath: rules.configPath, packageFolder: rules.packageFolder }
      : context.run.redaction,
  };
}

/** A command to run, and what stays the same for each worker. */
interface Job {
  readonly words: string[];
  readonly flags: Flags;
  readonly isAudit: boolean;
  readonly run: Run;
  readonly runner: StartedRunner | undefined;
  readonly secrets: string[];
}

/** Applies one worker's plan, and runs the command. */
async function runOnce({ words, flags, isAudit, run, runner, secrets }: Job, plan: ApiPlan): Promise<Ending> {
  const host = currentHost();
  prepare(host, plan);
  if (isAudit) requireLogFolder(host, run, "command");
  write(host, new Map([...plan.changes, [RUN_VARIABLE, JSON.stringify(run)]]));
  if (isAudit) write(host, WITHOUT_CACHES);
  write(host, changesForChildren(host, plan.rules.shield));
  if (isVerbose(flags)) report("stderr", plan.resolution, flags);
  const isFile = (target: string): boolean => kindAt(target) === "file";
  const launch = findCommand(words, { platform: process.platform, cwd: process.cwd(), variable, isFile });
  if (plan.rules.shield?.reachesChildren) requireShieldInBun(launch);
  const ending = await runToEnd(words[0], launch, secrets);

  const endedByItself = ending.signal === null;
  let fails = false;
  if (endedByItself && isAudit) {
    const hasFindings = await reportAudit(plan, flags.json, ending.code);
    fails = hasFindings && plan.loaded.instructions.flags.strict;
  } else if (endedByItself && runner) {
    const hadWrongValues = reportMissingSetup(runner, plan.rules, new RunFolder(host, run));
    fails = hadWrongValues && ending.code === 0;
  }
  return fails ? { code: 1, signal: null } : ending;
}

/** Stops at the first worker for which the command fails. The later loads take their flags from the first one. */
async function runForEachWorker(job: Job, first: ApiPlan, count: number): Promise<Ending> {
  refuseMeeting(first.rules.meeting, count);
  for (let workerId = 1;; workerId++) {
    const options: LoadOptions = { once: true, dropAutoloaded: true, withoutConfig: "stop", workerId };
    const ending = await runOnce(job, workerId === 1 ? first : planFor(currentHost(), options));
    if (ending.code !== 0) print("stderr", `testenv: error: The command failed for worker ${workerId} of ${count}.`);
    if (ending.code !== 0 || workerId === count) return ending;
  }
}

async function runCommand(words: string[], flags: Flags, isAudit: boolean): Promise<never> {
  askFor("read");
  if (isAudit && flags.json !== undefined) requireFolderOf(flags.json);
  const count = toWorkerId(flags["each-worker"]);
  const options = optionsOf(count ? { ...flags, worker: "1" } : flags, searchFolder(words, process.cwd()));
  // Set first, so that the load notes the report as shown, and a setup shows only one that differs.
  if (isVerbose(flags)) process.env.TESTENV_VERBOSE = "1";
  const host = currentHost();
  const runner = runnerOf(words);
  const plan = planFor(host, isAudit ? { ...options, withoutConfig: "go on" } : options);
  plan.resolution.warnings.forEach(warn);
  const run = runForSetups(plan, flags, runner !== undefined, isAudit);
  const secrets = flags.redact ? secretsToRedact(plan, host.env.snapshot()) : [];
  const job = { words, flags, isAudit, run, runner, secrets };
  const ending = await (count ? runForEachWorker(job, plan, count) : runOnce(job, plan));
  // A signal would end this process with no exit event.
  if (run.pid === host.pid) new RunFolder(host, run).remove();
  endLike(ending);
}

async function runInit(): Promise<void> {
  // The libraries look for variables that turn on their logs. That is no reason to need Deno's permission.
  if (!currentHost().env.allows()) process.env = {};
  const { init } = await import("./on_demand.ts");
  for (const line of init()) print("stdout", line);
}

export async function run(args: string[]): Promise<void> {
  try {
    const { command, flags } = parseArguments(restoreDashes(args));
    if (command.name === "help") print("stdout", HELP);
    else if (command.name === "version") print("stdout", VERSION);
    else if (command.name === "init") await runInit();
    else if ("words" in command) await runCommand(command.words, flags, command.name === "audit");
    else if (command.name === "export" && command.format === "types") exportTypes(flags);
    else inspect(command, flags);
  } catch (error) {
    // A refusal by the system or by Deno is the user's to mend, like a bad config.
    const isRefusal = error instanceof Error && ("syscall" in error || error.name === "NotCapable");
    if (!(error instanceof Exit || error instanceof TestEnvError || isRefusal)) throw error;
    print("stderr", `testenv: error: ${(error as Error).message}`);
    process.exit(error instanceof Exit ? error.code : BAD_CONFIG);
  }
}
