// Measures the packed package beside its peers. `npm run bench -- setup suite:jest --rounds 5` runs only that part
// and that row, five times each. `--against TARBALL` adds another packed testenv to the parts setup and suite.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { installPacked } from "./packed.ts";
import { installOther } from "./bench/against.ts";
import { audit } from "./bench/audit.ts";
import { command } from "./bench/command.ts";
import { guard } from "./bench/guard.ts";
import { init } from "./bench/init.ts";
import type { Part } from "./bench/measure.ts";
import { parse } from "./bench/parse.ts";
import { peerVersions } from "./bench/peers.ts";
import { redact } from "./bench/redact.ts";
import { settings } from "./bench/settings.ts";
import { setup } from "./bench/setup.ts";
import { suite } from "./bench/suite.ts";
import { workers } from "./bench/workers.ts";

const PARTS: [string, Part][] = Object.entries({
  setup,
  suite,
  command,
  guard,
  audit,
  init,
  settings,
  parse,
  redact,
  workers,
});

function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}

const options = { rounds: { type: "string" }, against: { type: "string" } } as const;
const { values, positionals: asked } = parseArgs({ options, allowPositionals: true });
const rounds = values.rounds === undefined ? undefined : Number(values.rounds);
if (rounds !== undefined && !(Number.isInteger(rounds) && rounds > 0)) refuse("--rounds takes a whole number above 0.");

// npm runs a script in the package's root, and says in INIT_CWD where the user was.
const tarball = values.against === undefined ? undefined : path.resolve(process.env.INIT_CWD ?? ".", values.against);
if (tarball && !fs.statSync(tarball, { throwIfNoEntry: false })?.isFile()) refuse(`There is no tarball ${tarball}.`);

const choices = PARTS.map(([name, { rows }]) => [name, ...rows.map(({ id }) => `${name}:${id}`)]);
const unknown = asked.find((word) => !choices.flat().includes(word));
if (unknown !== undefined) {
  refuse(
    `There is no part or row "${unknown}". Choose from:\n${choices.map((line) => `  ${line.join(" ")}`).join("\n")}`,
  );
}

const home = installPacked();
try {
  const parent = path.join(home, "current");
  const other = tarball && installOther(parent, tarball);
  console.log(`${os.cpus()[0].model}, ${os.availableParallelism()} cores, ${process.platform}`);
  console.log(`Peers: ${peerVersions()}`);
  if (tarball) console.log(`The other testenv: ${path.basename(tarball)}`);
  for (const [name, part] of PARTS) {
    const whole = asked.length === 0 || asked.includes(name);
    const rows = part.rows.filter(({ id }) => whole || asked.includes(`${name}:${id}`));
    if (rows.length > 0) await part.measure(parent, rows, rounds ?? part.rounds, other);
  }
} finally {
  fs.rmSync(home, { recursive: true, force: true });
}
