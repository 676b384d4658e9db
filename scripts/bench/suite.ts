import { medians, type Part, printTable } from "./measure.ts";
import { DENO_WITH_FEW_PERMISSIONS, type Loader, type Runner, RUNNERS, suiteJob } from "./runners.ts";

const SIZE = { files: 60, testsInEach: 1 };
const LOADERS: Loader[] = [{ guard: false }, "dotenv/config", "dotenv-expand/config", { guard: true }];

function measure(parent: string, runners: Runner[], rounds: number): void {
  const rows = runners.map((runner) => {
    const jobs = LOADERS.map((loader) => suiteJob(parent, runner, loader, SIZE));
    const [[ours], [dotenv], [expand], [guarded]] = medians(rounds, jobs);
    return [runner.name, ours, dotenv, expand, guarded, ours / dotenv, expand / dotenv, guarded / dotenv];
  });
  printTable(
    `A suite of ${SIZE.files} one-test files (ms, median of ${rounds})`,
    [
      "runner",
      "testenv",
      "dotenv",
      "dotenv-expand",
      "guard on",
      "testenv ÷ dotenv",
      "expand ÷ dotenv",
      "guard on ÷ dotenv",
    ],
    rows,
  );
}

export const suite: Part<Runner> = { rows: [...RUNNERS, DENO_WITH_FEW_PERMISSIONS], rounds: 5, measure };
