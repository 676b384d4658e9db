// Measures the packed package beside its peers. `npm run bench -- setup suite:jest --rounds 5` runs only that part
// and that row, five times each.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { installPacked } from "./packed.ts";
import { audit } from "./bench/audit.ts";
import { command } from "./bench/command.ts";
import { guard } from "./bench/guard.ts";
import { init } from "./bench/init.ts";
import type { Part } from "./bench/measure.ts";
import { parse } from "./bench/parse.ts";
import { redact } from "./bench/redact.ts";
import { settings } from "./bench/settings.ts";
import { setup } from "./bench/setup.ts";
import { suite } from "./bench/suite.ts";

const PARTS: [string, Part][] = Object.entries({ setup, suite, command, guard, audit, init, settings, parse, redact });

function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}

const { values, positionals: asked } = parseArgs({ options: { rounds: { type: "string" } }, allowPositionals: true });
const rounds = values.rounds === undefined ? undefined : Number(values.rounds);
if (rounds !== undefined && !(Number.isInteger(rounds) && rounds > 0)) refuse("--rounds takes a whole number above 0.");

const choices = PARTS.map(([name, { rows }]) => [name, ...rows.map(({ id }) => `${name}:${id}`)]);
const unknown = asked.find((word) => !choices.flat().includes(word));
if (unknown !== undefined) {
  refuse(
    `There is no part or row "${unknown}". Choose from:\n${choices.map((line) => `  ${line.join(" ")}`).join("\n")}`,
  );
}

const home = installPacked();
try {
  console.log(`${os.cpus()[0].model}, ${os.availableParallelism()} cores, ${process.platform}`);
  for (const [name, part] of PARTS) {
    const whole = asked.length === 0 || asked.includes(name);
    const rows = part.rows.filter(({ id }) => whole || asked.includes(`${name}:${id}`));
    if (rows.length > 0) part.measure(path.join(home, "current"), rows, rounds ?? part.rounds);
  }
} finally {
  fs.rmSync(home, { recursive: true, force: true });
}
