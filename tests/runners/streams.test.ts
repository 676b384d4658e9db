import assert from "node:assert/strict";
import { test } from "node:test";
import { assertStopped, project } from "../support/project.ts";
import { probes, suite } from "../support/runners.ts";

const CONFIG = { "testenv.toml": 'LIST = { value = "{LIST}:x", transform = true }' };
const WRITER = "(sleep 0.3; printf 'LIST=pi'; sleep 0.1; echo ped)";
const BIN = "../node_modules/.bin/testenv";

for (const cli of ["testenv", `bun --bun ${BIN}`, `deno run --allow-env --allow-read --allow-run npm:@testenv/core`]) {
  for (
    const line of [
      `${WRITER} | CLI --envfile -`,
      `${WRITER} | CLI --envfile /dev/stdin --envfile +-`,
      `CLI --envfile <${WRITER}`,
      `mkfifo pipe; ${WRITER} > pipe & CLI --envfile pipe`,
    ]
  ) {
    test(`${line.replace("CLI", cli)} reaches child processes`, async () => {
      const made = suite("node:test", CONFIG, probes(["a", "b"]));
      await made.ok(`${line.replace("CLI", cli)} -- ${made.parallel}`);
      assert.deepEqual(Object.values(made.records()).map((env) => env.LIST), ["piped:x", "piped:x"]);
    });
  }
}

for (const name of ["bun", "deno", "node:test", "vitest forks", "jest", "mocha"]) {
  for (const line of [`${WRITER} | TESTENV_ENVFILE=-`, `mkfifo pipe; ${WRITER} > pipe & TESTENV_ENVFILE=pipe`]) {
    test(`${name} reads a stream once by itself: ${line}`, async () => {
      const made = suite(name, CONFIG, probes(["a", "b"]));
      await made.ok(`${line} ${made.serial}`);
      const seen = Object.values(made.records());
      assert.deepEqual(seen.map((env) => env.LIST), ["piped:x", "piped:x"]);
      assert.doesNotMatch(seen[0].TESTENV_STATE, /piped/);
    });
  }
}

for (const [name, mode] of [["node:test", "serial"], ["node:test, newest", "parallel"], ["bun", "parallel"]]) {
  for (const envfile of ["-", "pipe"]) {
    test(`${name}, ${mode}: a child process does not read ${envfile}`, async () => {
      const made = suite(name, CONFIG, probes(["a", "b"]));
      const command = made[mode].replace("--require", "--import");
      assertStopped(await made.run(`mkfifo pipe; TESTENV_ENVFILE=${envfile} ${command}`), "testenv --");
      assert.deepEqual(made.records(), {});
    });
  }
}

for (const [name, mode] of [["bun --isolate", "serial"], ["deno", "parallel"]]) {
  test(`${name}, ${mode}: a second file does not read a pipe again`, async () => {
    const made = suite(name, CONFIG, probes(["a", "b"]));
    const line = `mkfifo pipe; timeout 10 sh -c 'sleep 2; echo LIST=piped > pipe' & TESTENV_ENVFILE=pipe ${made[mode]}`;
    assertStopped(await made.run(line, { env: { DENO_JOBS: "2" } }), "testenv --");
    for (const env of Object.values(made.records())) assert.equal(env.LIST, "piped:x");
  });
}

test("endless standard input is refused by its limit", async () => {
  assertStopped(await project({}).run("yes A=1 | testenv --envfile -"), "<stdin>", "16 MiB");
});
