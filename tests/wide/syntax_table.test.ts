import assert from "node:assert/strict";
import { test } from "node:test";
import { readPage } from "../support/markdown.ts";
import { project } from "../support/project.ts";

const READERS = [
  "testenv --envfile a.env -- node print.cjs",
  "node print.cjs dotenv",
  "node print.cjs dotenv expand",
  "bun --env-file=a.env print.cjs",
  "deno run -A --env-file=a.env print.cjs",
  "node --env-file=a.env print.cjs",
];
const PRINT =
  `const values = process.argv[2] ? require("dotenv").parse(require("fs").readFileSync("a.env")) : process.env;
if (process.argv[3]) require("dotenv-expand").expand({ parsed: values });
console.log(JSON.stringify(values.A ?? null));`;

const code = (cell) => /^(?:`` (.*) ``|`(.*)`)$/.exec(cell).slice(1).join("").replaceAll("⇥", "\t");
const valueOf = (cell) => cell === "not set" ? null : cell === "empty" ? "" : code(cell);
const rows = readPage("docs/env-files.md").split("\n").map((line) =>
  line.split("|").slice(1, -1).map((cell) => cell.trim())
)
  .filter((cells) => cells.length === 7 && cells[0].startsWith("`"));

test("the syntax table is found", () => assert.ok(rows.length > 20));

for (const [line, ours, ...others] of rows) {
  test(`the syntax table is right about ${line}`, async () => {
    const made = project({ "a.env": `${code(line)}\n`, "print.cjs": PRINT }, "newest");
    const isError = ours === "an error";
    if (isError) assert.match((await made.run(READERS[0])).stderr, /^testenv: error: a\.env:1/);
    const readers = isError ? READERS.slice(1) : READERS;
    const results = await Promise.all(readers.map((command) => made.ok(command, { env: { HOST: "h" } })));
    if (isError) return assert.deepEqual(results.map(({ stdout }) => JSON.parse(stdout)), others.map(valueOf));
    const own = valueOf(ours.replace(/, warns$/, ""));
    assert.deepEqual(results.map(({ stdout }) => JSON.parse(stdout)), [
      own,
      ...others.map((cell) => cell === "same" ? own : valueOf(cell)),
    ]);
    assert.equal(results[0].stderr !== "", ours.endsWith(", warns"));
  });
}
