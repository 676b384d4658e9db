import path from "node:path";
import {
  DOTENV_FILES,
  makeProject,
  medians,
  NEWEST_NODE,
  NODE,
  type Part,
  printTable,
  type Runtime,
  testenvFiles,
  time,
} from "./measure.ts";

function measure(parent: string, runtimes: Runtime[], rounds: number): void {
  const folder = makeProject(parent, { ...testenvFiles({ guard: false }), ...DOTENV_FILES });
  const bin = (name: string): string => path.join(parent, "node_modules/.bin", name);
  const rows = runtimes.map(({ name, run }) => {
    const wrappers = [[...run, bin("testenv"), "--"], [...run, bin("dotenvx"), "run", "--quiet", "--"]];
    for (const wrapper of wrappers) time([...wrapper, "sh", "-c", 'test "$VAR_50" = value_50'], folder);
    const spawnOnly = [...run, "-e", 'require("child_process").spawn("true", { stdio: "inherit" })'];
    const commands = [[...run, "-e", "0"], spawnOnly, ...wrappers.map((wrapper) => [...wrapper, "true"])];
    const [[node], [floor], [ours], [dotenvx]] = medians(
      rounds,
      commands.map((command) => () => [time(command, folder).ms]),
    );
    return [name, node, floor, ours, dotenvx, ours / node, floor / node, dotenvx / node];
  });
  printTable(
    `testenv -- true (ms, median of ${rounds})`,
    [
      "runtime",
      "node -e 0",
      "a bare spawn",
      "testenv",
      "dotenvx run",
      "testenv ÷ node",
      "spawn ÷ node",
      "dotenvx ÷ node",
    ],
    rows,
  );
}

export const command: Part<Runtime> = { rows: [NODE, NEWEST_NODE], rounds: 41, measure };
