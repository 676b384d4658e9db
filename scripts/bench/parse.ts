import { lastJson, makeProject, medians, type Part, printTable, type Runtime, RUNTIMES } from "./measure.ts";

const LINES = 10_000;

// Prints the median time of a call once warm.
const PROBE = `
const parse = process.argv[2] === "dotenv" ? (await import("dotenv")).default.parse : (await import("@testenv/core")).parseDotenv;
let text = "";
for (let at = 1; at < ${LINES}; at++) {
  text += ["VAR_" + at + "=value_" + at, "VAR_" + at + '="two words ' + at + '"', "export VAR_" + at + "=pg://h/db # note", "# comment"][at % 4] + "\\n";
}
text += "LAST=1";
if (parse(text).LAST !== "1") throw new Error("the values were not read");
const times = [];
for (const end = performance.now() + 200; times.length < 7 || performance.now() < end;) {
  const start = performance.now();
  parse(text);
  times.push(performance.now() - start);
}
console.log(JSON.stringify([times.sort((a, b) => a - b)[times.length >> 1]]));
`;

function measure(parent: string, runtimes: Runtime[], rounds: number): void {
  const folder = makeProject(parent, { "parse.mjs": PROBE });
  const rows = runtimes.map(({ name, run }) => {
    const jobs = ["testenv", "dotenv"].map((peer) => () => lastJson<number[]>([...run, "parse.mjs", peer], folder));
    const [[ours], [dotenv]] = medians(rounds, jobs);
    return [name, ours, dotenv, ours / dotenv];
  });
  printTable(
    `Parsing ${LINES} lines (ms, median of ${rounds})`,
    ["runtime", "parseDotenv", "dotenv", "÷ dotenv"],
    rows,
  );
}

export const parse: Part<Runtime> = { rows: RUNTIMES, rounds: 5, measure };
