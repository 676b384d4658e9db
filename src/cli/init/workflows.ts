// The variables that GitHub's workflows give the steps which run tests.
import type { Assignment } from "./assignments.ts";
import { findFiles } from "./globs.ts";
import { foldersAbove, fromHere } from "./project.ts";
import { at, yamlIn } from "./yaml.ts";

const RUNS_TESTS =
  /\b(npm|pnpm|yarn|bun|deno|turbo|nx|make|just)\b.*\btest\b|\b(vitest|jest|mocha|ava|playwright test)\b| --test\b/;

/** These are for the job itself, or for its tools. */
const OF_THE_JOB =
  /^(CI|HUSKY|FORCE_COLOR|NO_COLOR|(GITHUB|GH|ACTIONS|NPM|NODE_AUTH|YARN|PNPM|TURBO|NX|CODECOV|COVERALLS)_.*|.*_VERSION)$/;

function entriesOf(data: unknown): [string, unknown][] {
  return typeof data === "object" && data !== null ? Object.entries(data) : [];
}

function assignedByStep(workflow: unknown, job: unknown, step: unknown): Assignment[] {
  const env = new Map([workflow, job, step].flatMap((each) => entriesOf(at(each, "env"))));
  return [...env].filter(([name]) => !OF_THE_JOB.test(name)).map(([name, value]) => ({
    name,
    value: String(value ?? ""),
  }));
}

/** There is one list for each such step. */
export function assignedByWorkflows(): Assignment[][] {
  const files = [".", ...foldersAbove()].flatMap((folder) =>
    findFiles("*.{yml,yaml}", fromHere(folder, ".github/workflows"))
  );
  return files.map((file) => yamlIn(file)).flatMap((workflow) =>
    entriesOf(at(workflow, "jobs")).flatMap(([, job]) => {
      const steps = entriesOf(at(job, "steps")).map(([, step]) => step);
      return steps.filter((step) => RUNS_TESTS.test(String(at(step, "run")))).map((step) =>
        assignedByStep(workflow, job, step)
      );
    })
  );
}
