// examples/worker_databases, with real queries: one file at a time on one database, against two workers.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import { checkout } from "../packed.ts";
import { COMMANDS, EXAMPLE, hasServers, MIGRATE } from "../worker_example.ts";
import { type Env, makeProject, medians, type Part, printTable, type Row, time } from "./measure.ts";

/** The script keeps the servers up until the standard input of its command ends. */
async function startServers(folder: string): Promise<{ urls: Env; stop(): Promise<unknown> }> {
  const script = spawn("./with_servers.sh", ["bash", "-c", 'echo "$DATABASE_URL $REDIS_URL"; cat'], {
    cwd: folder,
    stdio: ["pipe", "pipe", "inherit"],
  });
  const [line] = await once(script.stdout, "data");
  const [DATABASE_URL, REDIS_URL] = String(line).trim().split(" ");
  function stop(): Promise<unknown> {
    script.stdin.end();
    return once(script, "close");
  }
  return { urls: { DATABASE_URL, REDIS_URL }, stop };
}

async function measure(parent: string, runners: Row[], rounds: number): Promise<void> {
  if (!hasServers()) return console.log("\nThe part workers was skipped: PostgreSQL or Redis is not on PATH.");
  const folder = makeProject(parent, {});
  fs.cpSync(EXAMPLE, folder, { recursive: true });
  const programs = [`${parent}/node_modules/.bin`, `${checkout}/node_modules/deno`, `${checkout}/node_modules/.bin`];
  const { urls, stop } = await startServers(folder);
  const env = { ...urls, PATH: [...programs, process.env.PATH].join(path.delimiter) };
  const job = (line: string) => (): number[] => [time(["bash", "-c", line], folder, env).ms];
  try {
    job(MIGRATE)();
    const rows = runners.map(({ id, name }) => {
      const [[serial], [parallel]] = medians(rounds, [job(COMMANDS[id].serial), job(COMMANDS[id].parallel)]);
      return [name, serial, parallel, serial / parallel];
    });
    printTable(
      `A database for each worker (ms, median of ${rounds})`,
      ["runner", "serial", "two workers", "ratio"],
      rows,
    );
  } finally {
    await stop();
  }
}

export const workers: Part = { rows: Object.keys(COMMANDS).map((id) => ({ id, name: id })), rounds: 5, measure };
