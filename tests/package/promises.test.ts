import assert from "node:assert/strict";
import { test } from "node:test";
import { project } from "../support/project.ts";
import results from "./version_1/results.json" with { type: "json" };
import { USES } from "./version_1/uses.ts";

/**
 * Where version 1 was wrong. PowerShell made "\n" of its raw "\r\n", and garbled its "é". Before 7.5 it
 * also unset an empty variable. GitHub kept a variable that the config unset.
 */
const CORRECTED = {
  "testenv export --format powershell": {
    code: 0,
    stdout: results.exports["testenv export --format powershell"].stdout.replace(
      "'a\nb\r\n\tc é'",
      "-join ('a', [char]10, 'b', [char]13, [char]10, [char]9, 'c ', [char]233)",
    ) + "if ($null -eq $env:EMPTY) { throw 'testenv: EMPTY must be empty, but PowerShell before 7.5 unsets it. " +
      "Use: testenv ''--'' COMMAND' }\n",
  },
  "testenv export --format github": {
    code: 0,
    stdout: `${results.exports["testenv export --format github"].stdout}GONE=\n`,
  },
};

for (const [name, [files, lines]] of Object.entries(USES)) {
  test(`as in version 1: ${name}`, async () => {
    const made = project(files);
    for (const line of lines) {
      const { code, stdout, stderr } = await made.run(line);
      // The report has gained one kind of line, and must have all the others as they were.
      const known = stdout.replace(/^ {2}HIDE .*\n/gm, "");
      assert.deepEqual({ code, stdout: known }, CORRECTED[line] ?? results[name][line], `${line}\n${stdout}${stderr}`);
    }
  });
}

test("an export of version 1 opens whole", async () => {
  const stored = (format) => results.exports[`testenv export --format ${format}`].stdout;
  const { GONE, ...values } = JSON.parse(stored("json"));
  const made = project({ "testenv.toml": "", "stored.env": stored("dotenv"), "stored.json": stored("json") });
  const opened = async (flags) => JSON.parse((await made.ok(`testenv export --format json --strict ${flags}`)).stdout);
  assert.deepEqual(await opened("--envfile stored.env"), values);
  assert.deepEqual(await opened("--config stored.json"), { GONE, ...values });
});
