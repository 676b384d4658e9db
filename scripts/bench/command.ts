import path from "node:path";
import {
  besidePeer,
  DOTENV_FILES,
  makeProject,
  medians,
  NEWEST_NODE,
  NODE,
  noJob,
  type Part,
  printTable,
  type Runtime,
  testenvFiles,
  time,
} from "./measure.ts";
import { PEER_BINS, runsVarlock, VARLOCK_FILES } from "./peers.ts";

/** Checks that the wrapper sets the values. The job times it around a command that does nothing. */
function wrapperJob(wrapper: string[], folder: string): () => number[] {
  time([...wrapper, "sh", "-c", 'test "$VAR_50" = value_50'], folder);
  return () => [time([...wrapper, "true"], folder).ms];
}

function measure(parent: string, runtimes: Runtime[], rounds: number): void {
  const folder = makeProject(parent, { ...testenvFiles({ guard: false }), ...DOTENV_FILES });
  const varlockFolder = makeProject(parent, VARLOCK_FILES);
  const floors: (string | number)[][] = [];
  const peers: (string | number)[][] = [];
  for (const runtime of runtimes) {
    const { name, run } = runtime;
    const scripts = ["0", 'require("child_process").spawn("true", { stdio: "inherit" })'];
    const jobs = [
      ...scripts.map((script) => () => [time([...run, "-e", script], folder).ms]),
      wrapperJob([...run, path.join(parent, "node_modules/.bin/testenv"), "--"], folder),
      wrapperJob([...run, PEER_BINS.dotenv, "run", "--quiet", "--"], folder),
      wrapperJob([...run, PEER_BINS.dotenvx, "run", "--quiet", "--"], folder),
      runsVarlock(runtime) ? wrapperJob([...run, PEER_BINS.varlock, "run", "--"], varlockFolder) : noJob,
    ];
    const [[node], [floor], [ours], [dotenv], [dotenvx], [varlock]] = medians(rounds, jobs);
    floors.push([name, node, floor, ours, ours / node, floor / node]);
    peers.push([name, ours, ...[dotenv, dotenvx, varlock].flatMap((peer) => besidePeer(ours, peer))]);
  }
  printTable(
    `testenv -- true (ms, median of ${rounds})`,
    ["runtime", "node -e 0", "a bare spawn", "testenv", "testenv ÷ node", "spawn ÷ node"],
    floors,
  );
  const peerHeader = ["dotenv", "dotenvx", "varlock"].flatMap((peer) => [`${peer} run`, `testenv ÷ ${peer}`]);
  printTable("That command beside its peers", ["runtime", "testenv", ...peerHeader], peers);
}

export const command: Part<Runtime> = { rows: [NODE, NEWEST_NODE], rounds: 41, measure };
