import type { Host } from "../host/host.ts";
import { sleep } from "../host/io.ts";
import { randomTag, type Run } from "./run.ts";
import { RunFolder } from "./run_folder.ts";

export const RUN_ID = "TESTENV_RUN_ID";

const MOST_MILLISECONDS = 1000;

/** The same in each of the run's processes. Where they cannot work it out, the first leaves it in the run's folder. */
export function runIdOf(host: Host, run: Run): string {
  if (run.token) return run.token;
  const folder = new RunFolder(host, run);
  const proposal = randomTag();
  if (folder.claim("id", proposal) === "claimed") folder.sweep();
  // The file is empty while the process that claimed it is writing.
  for (let waited = 0; folder.read("id") === "" && waited < MOST_MILLISECONDS; waited++) sleep(1);
  return folder.read("id") || proposal;
}
