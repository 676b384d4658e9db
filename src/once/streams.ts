import { TestEnvError } from "../base/error.ts";
import { printable } from "../base/text.ts";
import { type Host, STDIN } from "../host/host.ts";

/** Set once a stream has been read for this environment. */
export const STREAM_READ_VARIABLE = "TESTENV_STREAM_READ";
const CLAIM_VARIABLE = "TESTENV_STREAM_CLAIM";

/** Lamport's splitter: of the threads that share an environment, at most one ever gets `true`. */
function claim({ env }: Host): boolean {
  const id = String(Math.random());
  env.set(CLAIM_VARIABLE, id);
  if (env.get(STREAM_READ_VARIABLE) !== undefined) return false;
  env.set(STREAM_READ_VARIABLE, "1");
  return env.get(CLAIM_VARIABLE) === id;
}

/** Makes what throws unless this setup may read a stream. A second reader would get nothing, or wait for ever. */
export function streamGate(host: Host, isWorker: boolean, isFirst: () => boolean): (path: string) => void {
  let hasPassed = false;
  return (path) => {
    let cause: string;
    if (isWorker) cause = "each of the runner's workers would read it for itself";
    else if (path === STDIN && host.isTerminal("stdin")) cause = "it is a terminal, and nothing is piped in";
    else if (hasPassed || (claim(host) && isFirst())) return void (hasPassed = true);
    else cause = "it can be read only once, and another test file has read it";
    const name = path === STDIN ? "standard input" : `the pipe ${printable(path)}`;
    throw new TestEnvError(
      `Cannot read ${name}: ${cause}. Put \`testenv --\` before the command; it reads the values once for every test.`,
    );
  };
}
