// Standard input and pipes can be read only once. A second reader would get nothing, or wait for ever.
import { TestEnvError } from "../base/error.ts";
import { printable } from "../base/text.ts";
import { type Host, STDIN } from "../host/host.ts";
import { agree } from "./agree.ts";
import type { RunnerContext } from "./context.ts";
import { randomTag } from "./run.ts";

/** Set once a stream has been read for this environment. */
export const STREAM_READ_VARIABLE = "TESTENV_STREAM_READ";

function refuse(path: string, cause: string): never {
  const name = path === STDIN ? "standard input" : `the pipe ${printable(path)}`;
  throw new TestEnvError(
    `Cannot read ${name}: ${cause}. Put \`testenv --\` before the command; it reads the values once for every test.`,
  );
}

/** Makes this setup the one that reads the run's streams, unless another is. */
function claimStreams(host: Host, { memory }: RunnerContext): boolean {
  if (memory?.get(STREAM_READ_VARIABLE)) return false;
  memory?.set(STREAM_READ_VARIABLE, "1");
  const own = randomTag();
  return agree(host, STREAM_READ_VARIABLE, own) === own;
}

/** Makes the function that a setup calls before it reads a stream. That throws unless the setup may read one. */
export function streamGate(host: Host, context: RunnerContext): (path: string) => void {
  let hasClaim = false;
  return (path) => {
    if (context.isWorker) refuse(path, "each of the runner's workers would read it for itself");
    if (path === STDIN && host.isTerminal("stdin")) refuse(path, "it is a terminal, and nothing is piped in");
    hasClaim ||= claimStreams(host, context);
    if (!hasClaim) refuse(path, "it can be read only once, and another test file has read it");
  };
}
