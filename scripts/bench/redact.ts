import fs from "node:fs";
import path from "node:path";
import { makeProject, medians, type Part, printTable, type Runtime, RUNTIMES, time } from "./measure.ts";

const SECRETS = Array.from({ length: 20 }, (_, at) => `${"etaoinshrdlucmfwypvb"[at]}e-made-up-secret-${at}-value`);

/** A megabyte of a runner's output, with a secret in every fiftieth line. */
function megabyte(): string {
  let text = "";
  for (let line = 0; text.length < 1e6; line++) {
    const detail = line % 50 === 0 ? SECRETS[line / 50 % SECRETS.length] : "the server answers the request";
    text += `ok ${line} - tests/orders/checkout.test.ts > ${detail} (${line % 97} ms)\n`;
  }
  return text.slice(0, 1e6);
}

function measure(parent: string, runtimes: Runtime[], rounds: number): void {
  const folder = makeProject(parent, {
    "testenv.toml": SECRETS.map((secret, at) => `SECRET_${at} = "${secret}"\n`).join(""),
    "output": megabyte().repeat(10),
    // The parent is testenv. Only Linux tells its peak memory.
    "print.sh": 'for _ in $(seq "$1"); do cat output; done; grep VmHWM "/proc/$PPID/status" > peak || true',
  });
  const rows = runtimes.map(({ name, run }) => {
    const command = [...run, path.join(parent, "node_modules/.bin/testenv"), "--redact", "--", "sh", "print.sh"];
    const through = (reader: string, tens: number): { stdout: string; ms: number } =>
      time(["sh", "-c", `"$@" | ${reader}`, "sh", ...command, `${tens}`], folder);
    if (through("grep -c made-up || true", 1).stdout.trim() !== "0") throw new Error(`${name} let a secret through.`);
    const job = (tens: number) => (): number[] => {
      const { ms, stdout } = through("wc -c", tens);
      if (Number(stdout) < tens * 9.9e6) throw new Error(`${name} lost output.`);
      return [ms, Number(/\d+/.exec(fs.readFileSync(path.join(folder, "peak"), "utf8"))?.[0]) / 1024];
    };
    const [[ms, peak], [, laterPeak]] = medians(rounds, [job(10), job(40)]);
    return [name, ms, 1e5 / ms, peak, laterPeak];
  });
  printTable(
    `testenv --redact, 100 MB with 20 secrets, start-up included (median of ${rounds})`,
    ["runtime", "ms", "MB/s", "peak MiB", "peak MiB for 400 MB"],
    rows,
  );
}

export const redact: Part<Runtime> = { rows: RUNTIMES, rounds: 5, measure };
