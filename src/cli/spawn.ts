import { builtin, currentHost, quote } from "@testenv/core/internal";
import type { Launch } from "./find_command.ts";
import { CANNOT_RUN, Exit, NO_SUCH_COMMAND } from "./output.ts";
import { onDeno } from "./system.ts";

type Signal = NodeJS.Signals;

export interface Ending {
  readonly code: number | null;
  readonly signal: string | null;
}

interface Child {
  kill(signal: Signal): void;
  readonly ended: Promise<Ending>;
}

const PASSED_ON: Signal[] = process.platform === "win32"
  ? ["SIGINT"]
  : ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGUSR2"];

/** Deno's node:child_process rewrites the arguments of `deno`, and needs the whole environment. */
function startOnDeno({ file, args, verbatim }: Launch): Child {
  const child = new Deno.Command(file, { args, windowsRawArguments: verbatim, stdin: "inherit" }).spawn();
  return { kill: (signal) => child.kill(signal as Deno.Signal), ended: child.status };
}

function startOnNode({ file, args, verbatim }: Launch): Child {
  const { spawn } = builtin("node:child_process");
  const child = spawn(file, args, { stdio: "inherit", env: process.env, windowsVerbatimArguments: verbatim });
  return {
    kill: (signal) => child.kill(signal),
    ended: new Promise((resolve, reject) =>
      child.on("error", reject).on("exit", (code, signal) => resolve({ code, signal }))
    ),
  };
}

function cannotStart(name: string, error: unknown): Exit {
  const { code, name: kind } = error as { code?: string; name?: string };
  if (code === "ENOENT" || code === "ENOTDIR" || kind === "NotFound") {
    return new Exit(NO_SUCH_COMMAND, `Command not found: ${quote(name)}. It is in neither node_modules/.bin nor PATH.`);
  }
  const cause = kind === "NotCapable"
    ? "Deno does not allow it. Pass --allow-run"
    : code === "E2BIG"
    ? "the environment is too large for the system. Set fewer or smaller values"
    : `the system answered ${code ?? kind}. Check that it is a program that may be run`;
  return new Exit(CANNOT_RUN, `Cannot run ${quote(name)}: ${cause}.`);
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

/** Runs a command in this process's environment, and passes signals on to it. */
export async function runToEnd(name: string, launch: Launch): Promise<Ending> {
  let child: Child | undefined;
  const listeners = PASSED_ON.map((signal) => {
    const listener = (): void => {
      // A terminal sends these to the child too, and many runners take a second one to mean "do not clean up".
      if (
        (signal === "SIGINT" || signal === "SIGQUIT") &&
        (currentHost().isTerminal("stdin") || currentHost().isTerminal("stderr"))
      ) return;
      try {
        child?.kill(signal);
      } catch {
        // It has just ended.
      }
    };
    process.on(signal, listener);
    return () => process.off(signal, listener);
  });
  try {
    child = onDeno ? startOnDeno(launch) : startOnNode(launch);
    return await child.ended;
  } catch (error) {
    throw cannotStart(name, error);
  } finally {
    for (const remove of listeners) remove();
  }
}
