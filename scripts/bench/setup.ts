import fs from "node:fs";
import path from "node:path";
import {
  DOTENV_FILES,
  type Files,
  lastJson,
  makeProject,
  medians,
  type Part,
  printTable,
  type Runtime,
  RUNTIMES,
  testenvFiles,
} from "./measure.ts";

/** The least that any package can do: be found, read the file, and set the values. */
function installBareLoader(parent: string): void {
  const folder = path.join(parent, "node_modules/bare-loader");
  fs.mkdirSync(folder);
  fs.writeFileSync(path.join(folder, "package.json"), '{ "type": "module", "exports": "./index.js" }');
  fs.writeFileSync(
    path.join(folder, "index.js"),
    `const { Deno } = globalThis;
const text = Deno ? Deno.readTextFileSync(".env") : process.getBuiltinModule("fs").readFileSync(".env", "utf8");
for (const [name, value] of text.trim().split("\\n").map((line) => line.split("="))) {
  if (Deno) Deno.env.set(name, value);
  else process.env[name] = value;
}`,
  );
}

// It touches no `process` before the import, since the first use of that has a cost on Bun and Deno.
const probe = (module: string): string => `
const start = performance.now();
await import("${module}");
const ms = performance.now() - start;
if (process.env.VAR_50 !== "value_50") throw new Error("the values were not set");
console.log(JSON.stringify([ms, process.resourceUsage().maxRSS / 1024]));
`;

function measure(parent: string, runtimes: Runtime[], rounds: number): void {
  installBareLoader(parent);
  const project = (module: string, files: Files): string =>
    makeProject(parent, { ...files, "probe.mjs": probe(module) });
  const folders = [
    project("@testenv/core/setup", testenvFiles({ guard: false })),
    ...["dotenv/config", "dotenv-expand/config", "bare-loader"].map((module) => project(module, DOTENV_FILES)),
  ];
  const imports: (string | number)[][] = [], processes: (string | number)[][] = [];
  for (const { name, run } of runtimes) {
    const jobs = folders.map((folder) => () => {
      const start = performance.now();
      return [...lastJson<number[]>([...run, "probe.mjs"], folder), performance.now() - start];
    });
    const [ours, dotenv, expand, bare] = medians(rounds, jobs);
    const ratios = [ours, expand, bare].map(([ms]) => ms / dotenv[0]);
    imports.push([name, ours[0], dotenv[0], expand[0], bare[0], ...ratios]);
    processes.push([name, ours[2], dotenv[2], ours[1], dotenv[1]]);
  }
  printTable(
    `Importing the setup (ms, median of ${rounds})`,
    [
      "runtime",
      "testenv",
      "dotenv",
      "dotenv-expand",
      "bare loader",
      "testenv ÷ dotenv",
      "expand ÷ dotenv",
      "bare ÷ dotenv",
    ],
    imports,
  );
  printTable("That whole process", ["runtime", "testenv ms", "dotenv ms", "testenv MiB", "dotenv MiB"], processes);
}

export const setup: Part<Runtime> = { rows: RUNTIMES, rounds: 41, measure };
