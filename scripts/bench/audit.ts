import path from "node:path";
import { medians, NODE, type Part, printTable } from "./measure.ts";
import { type Runner, RUNNERS, suiteJob } from "./runners.ts";

const SIZE = { files: 60, testsInEach: 1, readsInEach: 16_667 };

function measure(parent: string, runners: Runner[], rounds: number): void {
  const testenv = [...NODE.run, path.join(parent, "node_modules/.bin/testenv")];
  const rows = runners.map((runner) => {
    const wrappers = [[], [...testenv, "--"], [...testenv, "audit", "--"]];
    const jobs = wrappers.map((wrapper) => suiteJob(parent, runner, { guard: false }, SIZE, wrapper));
    const [[plain], [wrapped], [audited]] = medians(rounds, jobs);
    return [runner.name, plain, wrapped, audited, audited / plain, audited / wrapped];
  });
  printTable(
    `The audit, on ${SIZE.files} files that read one name a million times in all (ms, median of ${rounds})`,
    ["runner", "plain", "testenv --", "audited", "÷ plain", "÷ testenv --"],
    rows,
  );
}

export const audit: Part<Runner> = { rows: RUNNERS, rounds: 5, measure };
