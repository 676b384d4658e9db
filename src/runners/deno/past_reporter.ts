// Under -q and the reporters dot, tap and junit, Deno drops what a test file prints. Throwing will not do: tap and junit
// drop that too, and after a preload has thrown, the tests still run. But Deno itself prints a worker's uncaught error.
import { tagOf } from "../../base/checksum.ts";
import type { Host } from "../../host/host.ts";
import { sleep } from "../../host/io.ts";
import { markAsShown } from "../../run/warn_once.ts";

const THROWER = `onmessage = ({ data: { text, started } }) => {
  Error.stackTraceLimit = 0;
  const error = Object.assign(new Error(text), { name: "" });
  Atomics.store(started, 0, 1);
  Atomics.notify(started, 0);
  throw error;
};`;

const MILLISECONDS = { toStart: 5000, toPrint: 250 };

/** Linux shows the flags, to a run that is allowed everything. */
function mayDropOutput(host: Host): boolean {
  const words = host.proc("self/cmdline")?.split("\0");
  return words === undefined || words.some((word) => /^(-[a-zA-Z]*q|--quiet|--reporter)/.test(word));
}

/** Gets an error to the real standard error of `deno test`, once for the run. The caller must exit next. */
export function printPastReporter(host: Host, text: string): void {
  if (!mayDropOutput(host) || !markAsShown(host, {}, tagOf(text))) return;
  const started = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(`data:text/javascript,${encodeURIComponent(THROWER)}`, { type: "module", name: "testenv" });
  worker.postMessage({ text, started });
  Atomics.wait(started, 0, 0, MILLISECONDS.toStart);
  sleep(MILLISECONDS.toPrint);
}
