import { medians, type Part, printTable } from "./measure.ts";
import { type Runner, RUNNERS, suiteJob } from "./runners.ts";

const TESTS = 2000;

function measure(parent: string, runners: Runner[], rounds: number): void {
  const rows = runners.map((runner) => {
    const jobs = [false, true].map((guard) => suiteJob(parent, runner, { guard }, { files: 1, testsInEach: TESTS }));
    const [[off], [on]] = medians(rounds, jobs);
    return [runner.name, off, on, (on - off) / TESTS];
  });
  printTable(
    `The leak check over ${TESTS} tests (ms, median of ${rounds})`,
    ["runner", "off", "on", "for each test"],
    rows,
  );
}

export const guard: Part<Runner> = { rows: RUNNERS, rounds: 7, measure };
