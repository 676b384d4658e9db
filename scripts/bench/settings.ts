import fs from "node:fs";
import path from "node:path";
import { checkout } from "../packed.ts";
import { lastJson, makeProject, medians, type Part, printTable, type Runtime, RUNTIMES, time } from "./measure.ts";

// Prints the microseconds that one call takes, once warm, for a schema of ten fields.
const PROBE = `
import { defineSettings } from "@testenv/core/settings";
import { createEnv } from "@t3-oss/env-core";
import { z } from "zod";
const [way, size] = process.argv.slice(2);
for (let at = 0; Object.keys(process.env).length < size; ) for (const end = at + Math.max(1, size / 100); at < end; at++) process.env["VAR_" + at] = "value";
const fields = Object.fromEntries(Array.from({ length: 10 }, (_, at) => ["VAR_" + at, z.string()])), schema = z.object(fields);
const call = {
  get: defineSettings(schema).get,
  caseSensitive: defineSettings(schema, { caseSensitive: true }).get,
  spread: () => ({ ...process.env }),
  parse: () => schema.parse(process.env),
  t3: () => createEnv({ server: fields, runtimeEnv: process.env }),
}[way];
function measure(ms) {
  let calls = 0;
  const start = performance.now();
  for (; performance.now() - start < ms; calls += 10) for (let at = 0; at < 10; at++) if (call().VAR_9 !== "value") throw new Error("not read");
  return (performance.now() - start) * 1000 / calls;
}
measure(100);
console.log(JSON.stringify([measure(150)]));
`;

function measure(parent: string, runtimes: Runtime[], rounds: number): void {
  const folder = makeProject(parent, { "probe.mjs": PROBE, "worker.js": 'export * from "@testenv/core/settings";' });
  const cases = [
    "get 60",
    "spread 60",
    "parse 60",
    "t3 60",
    "get 200",
    "get 2000",
    "caseSensitive 200",
    "caseSensitive 2000",
  ];
  const rows = runtimes.map(({ name, run }) => {
    const jobs = cases.map((words) => () => lastJson<number[]>([...run, "probe.mjs", ...words.split(" ")], folder));
    const [get, spread, parse, t3, small, large, exactSmall, exactLarge] = medians(rounds, jobs).flat();
    return [name, get, spread, parse, t3, get / spread, large / small, exactLarge / exactSmall];
  });
  printTable(
    `A repeated get() with 60 variables (µs, median of ${rounds})`,
    ["runtime", "get()", "a spread", "parse", "t3-env", "÷ spread", "2,000 ÷ 200 variables", "with caseSensitive"],
    rows,
  );
  const esbuild = path.join(checkout, "node_modules/.bin/esbuild");
  time(
    [esbuild, "worker.js", "--bundle", "--minify", "--platform=browser", "--format=esm", "--outfile=out.js"],
    folder,
  );
  console.log(
    `\nBundled and minified for a Worker: ${(fs.statSync(path.join(folder, "out.js")).size / 1000).toFixed(1)} KB`,
  );
}

export const settings: Part<Runtime> = { rows: RUNTIMES, rounds: 3, measure };
