import { TestEnvError } from "../base/error.ts";
import { printable } from "../base/text.ts";
import { type Host, STDIN } from "../host/host.ts";
import { agree } from "./agree.ts";

/** Set once a stream has been read for this environment. */
export const STREAM_READ_VARIABLE = "TESTENV_STREAM_READ";

function claim(host: Host): boolean {
  const id = String(Math.random());
  return agree(host, STREAM_READ_VARIABLE, id) === id;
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
