import { AGAINST_HEADER, againstCells } from "./against.ts";
import { medians, noJob, type Part, printTable } from "./measure.ts";
import { DENO_WITH_FEW_PERMISSIONS, type Loader, type Runner, RUNNERS, suiteJob } from "./runners.ts";

const SIZE = { files: 60, testsInEach: 1 };
const LOADERS: Loader[] = [{ guard: false }, "dotenv/config", "dotenv-expand/config", { guard: true }, {
  guard: false,
  conflicts: true,
}];

function measure(parent: string, runners: Runner[], rounds: number, other?: string): void {
  const rows = runners.map((runner) => {
    const jobs = LOADERS.map((loader) => suiteJob(parent, runner, loader, SIZE));
    const otherJob = other ? suiteJob(other, runner, { guard: false }, SIZE) : noJob;
    const [[ours], [dotenv], [expand], [guarded], [shielded], [theirs]] = medians(rounds, [...jobs, otherJob]);
    const ratios = [ours, expand, guarded, shielded].map((ms) => ms / dotenv);
    return [runner.name, ours, dotenv, expand, guarded, shielded, ...ratios, ...againstCells(ours, theirs)];
  });
  printTable(
    `A suite of ${SIZE.files} one-test files (ms, median of ${rounds})`,
    [
      "runner",
      "testenv",
      "dotenv",
      "dotenv-expand",
      "guard on",
      "conflicting .env",
      "testenv ÷ dotenv",
      "expand ÷ dotenv",
      "guard on ÷ dotenv",
      "conflicting ÷ dotenv",
      ...other ? AGAINST_HEADER : [],
    ],
    rows,
  );
}

export const suite: Part<Runner> = { rows: [...RUNNERS, DENO_WITH_FEW_PERMISSIONS], rounds: 5, measure };
