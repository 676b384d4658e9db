import type { ChildProcess, SpawnOptions } from "node:child_process";
import { builtin, currentHost, hasColor, quote } from "@testenv/core/internal";
import type { Launch } from "./find_command.ts";
import { CANNOT_RUN, Exit, NO_SUCH_COMMAND } from "./output.ts";
import { Relay, type Source } from "./relay.ts";
import { onDeno, variable } from "./system.ts";

type Signal = NodeJS.Signals;
type Spawn = (file: string, args: string[], options: SpawnOptions) => ChildProcess;

export interface Ending {
  readonly code: number | null;
  readonly signal: string | null;
}

interface Child {
  kill(signal: Signal): void;
  readonly ended: Promise<Ending>;
  /** Standard output and error, if they are piped. */
  readonly outputs: Source[];
}

const PASSED_ON: Signal[] = process.platform === "win32"
  ? ["SIGINT"]
  : ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGUSR2"];

function sourceOnDeno(stream: ReadableStream<Uint8Array>): Source {
  const reader = stream.getReader();
  return { read: async () => (await reader.read()).value, close: () => void reader.cancel().catch(() => {}) };
}

function sourceOnNode(stream: import("node:stream").Readable): Source {
  const chunks = stream[Symbol.asyncIterator]();
  return { read: async () => (await chunks.next()).value, close: () => void stream.destroy() };
}

/** Deno's node:child_process rewrites the arguments of `deno`, and needs the whole environment. */
function startOnDeno({ file, args }: Launch, piped: boolean): Child {
  const output = piped ? "piped" : "inherit";
  const child = new Deno.Command(file, {
    args,
    stdin: "inherit",
    stdout: output,
    stderr: output,
  }).spawn();
  return {
    kill: (signal) => child.kill(signal as Deno.Signal),
    outputs: piped ? [child.stdout, child.stderr].map(sourceOnDeno) : [],
    ended: child.status,
  };
}

function startOnNode(spawn: Spawn, { file, args }: Launch, piped: boolean): Child {
  const output = piped ? "pipe" : "inherit";
  const child = spawn(file, args, { stdio: ["inherit", output, output], env: process.env });
  return {
    kill: (signal) => child.kill(signal),
    outputs: child.stdout && child.stderr ? [child.stdout, child.stderr].map(sourceOnNode) : [],
    ended: new Promise((resolve, reject) =>
      child.on("error", reject).on("exit", (code, signal) => resolve({ code, signal }))
    ),
  };
}

async function starterOf(launch: Launch): Promise<(piped: boolean) => Child> {
  if (launch.isBatchFile) {
    // It quotes the path and the arguments, so that cmd.exe takes them for text.
    const { default: crossSpawn } = await import("cross-spawn");
    return (piped) => startOnNode(crossSpawn, launch, piped);
  }
  if (onDeno) return (piped) => startOnDeno(launch, piped);
  const { spawn } = builtin("node:child_process");
  return (piped) => startOnNode(spawn, launch, piped);
}

function causeOfRefusal(code: string | undefined, kind: string | undefined, message = ""): string {
  if (kind === "NotCapable") {
    // A batch file also needs the whole environment.
    const flag = message.includes("--allow-env") ? "--allow-env" : "--allow-run";
    return `Deno does not allow it. Pass ${flag}`;
  }
  if (code === "E2BIG") return "the environment is too large for the system. Set fewer or smaller values";
  return `the system answered ${code ?? kind}. Check that it is a program that may be run`;
}

function cannotStart(name: string, error: unknown): Exit {
  const { code, name: kind, message } = error as { code?: string; name?: string; message?: string };
  if (code === "ENOENT" || code === "ENOTDIR" || kind === "NotFound") {
    // The value may be a secret.
    const assigned = /^(\w+)=/.exec(name)?.[1];
    if (assigned) {
      return new Exit(
        NO_SUCH_COMMAND,
        `Command not found: ${assigned}=… is no program. To set a variable, write: testenv --set NAME=VALUE -- COMMAND`,
      );
    }
    return new Exit(NO_SUCH_COMMAND, `Command not found: ${quote(name)}. It is in neither node_modules/.bin nor PATH.`);
  }
  return new Exit(CANNOT_RUN, `Cannot run ${quote(name)}: ${causeOfRefusal(code, kind, message)}.`);
}

/** Ends this process as the child ended, so that a shell sees no difference. */
export function endLike({ code, signal }: Ending): never {
  if (signal === null) process.exit(code ?? 1);
  // The runtimes would take any other signal for a crash or a debugger's call of their own.
  if (["SIGINT", "SIGTERM", "SIGHUP", "SIGKILL"].includes(signal)) {
    try {
      process.kill(process.pid, signal);
    } catch {
      // Deno may not allow it. The exit code says the same.
    }
  }
  process.exit(128 + builtin("node:os").constants.signals[signal as Signal]);
}

/** The command sees a pipe where the user has a terminal, and would turn its colours off. */
function keepColor(): void {
  if (hasColor(currentHost(), "stdout") && variable("FORCE_COLOR") === undefined) process.env.FORCE_COLOR = "1";
}

/** A terminal sends these to the child too, and many runners take a second one to mean "do not clean up". */
function reachesChildAnyway(signal: Signal): boolean {
  if (signal !== "SIGINT" && signal !== "SIGQUIT") return false;
  return currentHost().isTerminal("stdin") || currentHost().isTerminal("stderr");
}

function passOn(signal: Signal, child: Child | undefined): void {
  if (reachesChildAnyway(signal)) return;
  try {
    child?.kill(signal);
  } catch {
    // It has just ended.
  }
}

/** Listens for the signals to pass on, until the function that it gives is called. */
function listenForSignals(onSignal: (signal: Signal) => void): () => void {
  const listeners = PASSED_ON.map((signal) => ({ signal, listener: () => onSignal(signal) }));
  for (const { signal, listener } of listeners) process.on(signal, listener);
  return () => {
    for (const { signal, listener } of listeners) process.off(signal, listener);
  };
}

/** Runs a command in this process's environment, and passes signals on to it. `secrets` are masked in its output. */
export async function runToEnd(name: string, launch: Launch, secrets: readonly string[] = []): Promise<Ending> {
  const piped = secrets.length > 0;
  if (piped) keepColor();
  // A signal that came during the import would have no child to go to, so the listeners come later.
  const start = await starterOf(launch);
  let child: Child | undefined;
  let relays: Relay[] = [];
  const stopListening = listenForSignals((signal) => passOn(signal, child));
  try {
    child = start(piped);
    relays = child.outputs.map((source, at) => new Relay(source, at === 0 ? process.stdout : process.stderr, secrets));
    return await child.ended;
  } catch (error) {
    throw cannotStart(name, error);
  } finally {
    stopListening();
    await Promise.all(relays.map((relay) => relay.finish()));
  }
}
