import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import { bins, checkout } from "../packed.ts";

/** One row of a part's table. */
export interface Row {
  /** Picks the row on the command line, as in `suite:jest`. */
  readonly id: string;
  readonly name: string;
}

export interface Runtime extends Row {
  /** Runs a script. */
  readonly run: string[];
}

export interface Part<R extends Row = Row> {
  readonly rows: R[];
  /** How many rounds to take without `--rounds`. */
  readonly rounds: number;
  /** Prints its tables. `parent` is a folder that has the package installed, and `other` has that of `--against`. */
  measure(parent: string, rows: R[], rounds: number, other?: string): void | Promise<void>;
}

export type Files = Record<string, string>;
export type Env = Record<string, string>;

function runtime(id: string, kind: string, ...run: string[]): Runtime {
  const version = /\d+\.\d+/.exec(spawnSync(run[0], ["--version"], { encoding: "utf8" }).stdout);
  return { id, name: `${kind} ${version}`, run };
}

export const NODE: Runtime = runtime("node", "Node", "node");
export const NEWEST_NODE: Runtime = runtime("newest", "Node", bins.newestNode);
export const BUN: Runtime = runtime("bun", "Bun", bins.bun, "--no-env-file");
export const DENO: Runtime = runtime("deno", "Deno", bins.deno, "run", "-A");
export const RUNTIMES: Runtime[] = [NODE, NEWEST_NODE, BUN, DENO];

const VARIABLES = Array.from({ length: 50 }, (_, at) => `VAR_${at + 1}=value_${at + 1}\n`).join("");

/** What dotenv and the other peers load. */
export const DOTENV_FILES: Files = { ".env": VARIABLES };

export interface Features {
  /** Turns on the leak check. */
  readonly guard: boolean;
  /** Adds a developer's own `.env`, which has lines that the config replaces, unsets and forbids. */
  readonly conflicts?: boolean;
}

const DEVELOPERS =
  "DATABASE_URL=postgres://localhost/dev\nHTTP_PROXY=http://proxy.invalid\nSTRIPE_KEY=sk_live_1\nOWN=1\n";

/** A config that uses what real ones do, with the same variables in its env file. */
export function testenvFiles({ guard, conflicts }: Features): Files {
  const config = fs.readFileSync(path.join(checkout, "scripts/bench/testenv.toml"), "utf8");
  const withGuard = config.replace("[testenv]", '[testenv]\nleaks = "error"');
  const files = { "testenv.toml": guard ? withGuard : config, ".env.test": VARIABLES };
  return conflicts ? { ...files, ".env": DEVELOPERS } : files;
}

export function makeProject(parent: string, files: Files): string {
  const folder = fs.mkdtempSync(path.join(parent, "bench-"));
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
  return folder;
}

/** Nothing may print a banner or use the network. dotenvx reports only to its Armor service. */
const QUIET_AND_OFFLINE: Env = {
  DENO_NO_UPDATE_CHECK: "1",
  DOTENV_CONFIG_QUIET: "true",
  DOTENVX_NO_ARMOR: "true",
  VARLOCK_TELEMETRY_DISABLED: "1",
};

/** Runs a command that must succeed, and gives its output and its wall time in milliseconds. */
export function time(
  [command, ...args]: string[],
  cwd: string,
  extra?: Env,
): { stdout: string; stderr: string; ms: number } {
  const env = { PATH: process.env.PATH, HOME: process.env.HOME, NO_COLOR: "1", ...QUIET_AND_OFFLINE, ...extra };
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: "utf8", maxBuffer: 2 ** 28 });
  const ms = performance.now() - start;
  if (status !== 0) throw new Error(`${[command, ...args].join(" ")} failed:\n${stdout}${stderr}`);
  return { stdout, stderr, ms };
}

/** The JSON on the last line that a command prints. */
export function lastJson<T>(command: string[], cwd: string, extra?: Env): T {
  return JSON.parse(time(command, cwd, extra).stdout.trim().split("\n").at(-1)!);
}

function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Takes the jobs in turn, so that drift hits them alike, after a round to warm caches. Gives each figure's median. */
export function medians(rounds: number, jobs: (() => number[])[]): number[][] {
  const samples = jobs.map((): number[][] => []);
  for (const job of jobs) job();
  for (let round = 0; round < rounds; round++) {
    // Each round starts one job later, so that none always runs first.
    for (let turn = 0; turn < jobs.length; turn++) {
      const at = (round + turn) % jobs.length;
      samples[at].push(jobs[at]());
    }
  }
  return samples.map((runs) => runs[0].map((_, figure) => median(runs.map((run) => run[figure]))));
}

/** Stands in for a job that cannot run, and gives no figures. */
export const noJob = (): number[] => [];

/** The cells for a peer's time and for ours divided by it. They say so if the peer did not run. */
export function besidePeer(ours: number, peer: number | undefined): (string | number)[] {
  return peer === undefined ? ["skipped", "skipped"] : [peer, ours / peer];
}

export function printTable(title: string, header: string[], rows: (string | number)[][]): void {
  const cell = (value: string | number): string =>
    typeof value === "string" ? value : value.toFixed(value < 10 ? 2 : value < 100 ? 1 : 0);
  console.log(`\n${title}\n`);
  for (const row of [header, header.map(() => "---"), ...rows]) console.log(`| ${row.map(cell).join(" | ")} |`);
}
