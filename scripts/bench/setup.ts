import fs from "node:fs";
import path from "node:path";
import { AGAINST_HEADER, againstCells } from "./against.ts";
import {
  besidePeer,
  DOTENV_FILES,
  type Env,
  type Files,
  lastJson,
  makeProject,
  medians,
  noJob,
  type Part,
  printTable,
  type Runtime,
  RUNTIMES,
  testenvFiles,
} from "./measure.ts";
import { linkVarlock, runsVarlock, VARLOCK_FILES, varlockEnv } from "./peers.ts";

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

/** The job gives the time of the import, the peak memory, and the time of the whole process. */
function importJob(parent: string, { run }: Runtime, module: string, files: Files, env?: Env): () => number[] {
  const folder = makeProject(parent, { ...files, "probe.mjs": probe(module) });
  return () => {
    const start = performance.now();
    const figures = lastJson<number[]>([...run, "probe.mjs"], folder, env);
    return [...figures, performance.now() - start];
  };
}

const PEERS = [
  "dotenv/config",
  "dotenv-expand/config",
  "dotenv-expand-newest/config",
  "bare-loader",
  "@dotenvx/dotenvx/config",
];

function jobsOn(runtime: Runtime, parent: string, other?: string): (() => number[])[] {
  const testenvIn = (folder: string): () => number[] =>
    importJob(folder, runtime, "@testenv/core/setup", testenvFiles({ guard: false }));
  return [
    testenvIn(parent),
    ...PEERS.map((module) => importJob(parent, runtime, module, DOTENV_FILES)),
    runsVarlock(runtime) ? importJob(parent, runtime, "varlock/auto-load", VARLOCK_FILES, varlockEnv(runtime)) : noJob,
    other ? testenvIn(other) : noJob,
  ];
}

function measure(parent: string, runtimes: Runtime[], rounds: number, other?: string): void {
  installBareLoader(parent);
  linkVarlock(parent);
  const imports: (string | number)[][] = [];
  const firstLoads: (string | number)[][] = [];
  const processes: (string | number)[][] = [];
  for (const runtime of runtimes) {
    const { name } = runtime;
    const figures = medians(rounds, jobsOn(runtime, parent, other));
    const [ours, dotenv, expand, newestExpand, bare, dotenvx, varlock, theirs] = figures.map(([ms]) => ms);
    const ratios = [ours, expand, newestExpand, bare].map((ms) => ms / dotenv);
    imports.push([name, ours, dotenv, expand, newestExpand, bare, ...ratios, ...againstCells(ours, theirs)]);
    firstLoads.push([name, ours, ...besidePeer(ours, dotenvx), ...besidePeer(ours, varlock)]);
    const [[, ourMemory, ourProcess], [, dotenvMemory, dotenvProcess]] = figures;
    processes.push([name, ourProcess, dotenvProcess, ourMemory, dotenvMemory]);
  }
  printTable(
    `Importing the setup (ms, median of ${rounds})`,
    [
      "runtime",
      "testenv",
      "dotenv",
      "dotenv-expand",
      "newest expand",
      "bare loader",
      "testenv ÷ dotenv",
      "expand ÷ dotenv",
      "newest expand ÷ dotenv",
      "bare ÷ dotenv",
      ...other ? AGAINST_HEADER : [],
    ],
    imports,
  );
  printTable("That whole process", ["runtime", "testenv ms", "dotenv ms", "testenv MiB", "dotenv MiB"], processes);
  printTable(
    `A first load, beside the tools that do the whole job (ms, median of ${rounds})`,
    ["runtime", "testenv", "dotenvx", "testenv ÷ dotenvx", "varlock", "testenv ÷ varlock"],
    firstLoads,
  );
}

export const setup: Part<Runtime> = { rows: RUNTIMES, rounds: 41, measure };
