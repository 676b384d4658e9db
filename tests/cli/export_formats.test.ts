import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import os from "node:os";
import { test } from "node:test";
import fc from "fast-check";
import { parseDotenv } from "../../mod.ts";
import { formatExport, prepareExport } from "../../src/cli/export_formats.ts";
import { check, variables } from "../support/arbitraries.ts";
import { messageOf } from "../support/memory_host.ts";

const origin = { file: "a.toml", line: 3 };
const actionsFor = (values) =>
  Object.entries(values).map(([name, value]) => ({ type: value === undefined ? "unset" : "set", name, value, origin }));

const throughShell = (shell) => (text, names) => {
  const script = `${text}${names.map((name) => `printf '%s\\0' "$${name}"`).join("\n")}`;
  const output = execFileSync(shell, [], { input: script, encoding: "utf8", cwd: os.tmpdir() }).split("\0");
  return Object.fromEntries(names.map((name, at) => [name, output[at]]));
};

/** $GITHUB_ENV: `NAME=value`, or `NAME<<END`, the lines, and a line `END`. */
function readGithub(text) {
  const values = {}, lines = text.split("\n").slice(0, -1);
  while (lines.length > 0) {
    const [, name, sign, rest] = /^(.*?)(=|<<)([^]*)/.exec(lines.shift());
    values[name] = sign === "=" ? rest : lines.splice(0, lines.indexOf(rest) + 1).slice(0, -1).join("\n");
  }
  return values;
}

for (
  const [label, format, read, runs] of [
    ["sh", "sh", throughShell("sh"), 100],
    ["bash", "sh", throughShell("bash"), 100],
    ["our reader", "dotenv", (text) => parseDotenv(text, { env: { HOME: "x" } }), 2000],
    ["JSON.parse", "json", (text) => JSON.parse(text)],
    ["GitHub's rules", "github", readGithub],
  ]
) {
  test(`any values come back from --format ${format} through ${label}`, () => {
    check(
      fc.property(
        variables,
        (values) => assert.deepEqual(read(formatExport(actionsFor(values), format), Object.keys(values)), values),
      ),
      runs,
    );
  });
}

test("an unset is written where the format can say it, and a kept variable is left out", () => {
  const actions = [...actionsFor({ A: "1" }), ...actionsFor({ A: undefined }), {
    type: "skip",
    name: "B",
    value: "1",
    origin,
  }];
  const texts = ["sh", "powershell", "json", "dotenv", "github"].map((format) => formatExport(actions, format));
  assert.deepEqual(texts, ["unset A\n", "$env:A = $null\n", '{\n  "A": null\n}\n', "", "A=\n"]);
});

test("a name that a format cannot hold is an error", () => {
  for (const format of ["sh", "powershell", "dotenv", "github"]) {
    for (const name of ["A;touch ran", "A\nB", "A}", "$(x)", "A<<B"]) {
      assert.match(messageOf(() => formatExport(actionsFor({ [name]: "1" }), format)), /^a\.toml:3: Cannot export /);
    }
  }
});

test("github masks no plain word, and empties what it cannot unset", () => {
  const values = { A: "test", B: "Password", C: "x1", D: "x1y2", E: "notaword", "GO(N)E": undefined };
  const actions = actionsFor(values).map((action) => ({ ...action, secret: true }));
  const { text, masks, warnings } = prepareExport(actions, "github", true);
  assert.deepEqual(masks, ["::add-mask::x1y2", "::add-mask::notaword"]);
  assert.deepEqual([text.endsWith("\nGO(N)E=\n"), warnings], [true, []]);
});

test("powershell stops, after its other lines, only where an empty value did not hold", () => {
  const { text, warnings } = prepareExport(actionsFor({ A: "", B: "1" }), "powershell", false);
  assert.match(text, /^\$env:A = ''\n\$env:B = '1'\nif \(\$null -eq \$env:A\) \{ throw 'testenv: A .*' \}\n$/);
  assert.deepEqual(warnings, []);
});
