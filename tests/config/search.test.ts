import assert from "node:assert/strict";
import { test } from "node:test";
import { load, refusal } from "../support/memory_host.ts";

const json = (name) => `{ "testenv": { "FROM": "${name}" } }`;
const IN_ORDER = Object.entries({
  "testenv.toml": (name) => `FROM = "${name}"`,
  ".testenv.toml": (name) => `[testenv]\nFROM = "${name}"`,
  "bunfig.toml": (name) => `testenv.FROM = "${name}"`,
  "deno.json": json,
  "deno.jsonc": json,
  "package.json": json,
  "testenv.ini": (name) => `[testenv]\nenv = FROM=${name}`,
  "pytest.toml": (name) => `[pytest_env]\nFROM = "${name}"`,
  ".pytest.toml": (name) => `[pytest]\nenv = ["FROM=${name}"]`,
  "pytest.ini": (name) => `[pytest]\nenv = FROM=${name}`,
  ".pytest.ini": (name) => `[pytest]\nenv: FROM=${name}`,
  "pyproject.toml": (name) => `[tool.pytest.ini_options]\nenv = "FROM=${name}"`,
  "tox.ini": (name) => `[testenv]\ncommands\n[pytest]\nenv = FROM=${name}`,
  "setup.cfg": (name) => `[tool:pytest]\nenv = FROM=${name}`,
}).map(([name, text]) => [name, text(name)]);

IN_ORDER.forEach(([name, text], at) => {
  test(`${name} wins over the files after it, and can be named`, () => {
    assert.equal(load(Object.fromEntries(IN_ORDER.slice(at))).env.FROM, name);
    assert.equal(load({ [`conf/${name}`]: text }, { options: { config: `conf/${name}` } }).env.FROM, name);
  });
});

test("another tool's broken file is passed over, unless it mentions the section", () => {
  const broken = {
    "sub/package.json": '{ "dependencies": { "@testenv/core": "1" }, "scripts": { "testenv": "x" }',
    "sub/bunfig.toml": 'preload = ["@testenv/core/preload"',
    "sub/pyproject.toml": 'dev = [\n "pytest>=8",\n "pytest_env==1",\n "pytest"]\n[tool.hatch]\nenv = oops',
    "sub/setup.cfg": "[metadata\nenv = 1",
  };
  const { env, warnings } = load({ "testenv.toml": "A = 1", ...broken }, { cwd: "sub" });
  assert.deepEqual([env, warnings], [{ A: "1" }, []]);
  assert.match(refusal({ "bunfig.toml": "[testenv]\nA = oops" }), /^bunfig.toml:2:5/);
});

test("an empty section ends the search", () => {
  assert.deepEqual(load({ "testenv.toml": "A = 1", "sub/package.json": '{ "testenv": {} }' }, { cwd: "sub" }).env, {});
});

test("pytest's lines give the entries when its table has none", () => {
  const pyproject = '[tool.pytest_env]\nenv_files = []\n[tool.pytest]\nenv = ["A=1"]\nenv_files = [".env"]';
  assert.deepEqual(load({ "pyproject.toml": pyproject, ".env": "B=1" }).env, { A: "1" });
});

test("a key above the header gets a warning", () => {
  assert.match(load("A = 1\n[testenv]").warnings[0], /^testenv.toml:1: "A" is outside \[testenv\]/);
});

test("envfiles are looked for beside the config first, and add up in order", () => {
  const files = {
    "testenv.toml": 'env_files = ".env"',
    ".env": "L=0",
    "a.env": "L=${L-}1",
    "sub/a.env": "L=no",
    "sub/b.env": "L=${L}2",
  };
  assert.equal(load(files, { cwd: "sub", options: { envfile: ["+a.env", "+b.env"] } }).env.L, "012");
  assert.equal(load(files, { cwd: "sub", env: { TESTENV_ENVFILE: "a.env\n+b.env" } }).env.L, "12");
});

const LINES = {
  "pytest.toml": '[pytest]\nenv = ["A=1"]',
  ".pytest.toml": '[pytest]\nenv = ["A=1"]',
  "pytest.ini": "[pytest]\nenv = A=1",
  ".pytest.ini": "[pytest]\nenv = A=1",
  "pyproject.toml": '[tool.pytest.ini_options]\nenv = ["A=1"]',
  "tox.ini": "[pytest]\nenv = A=1",
  "setup.cfg": "[tool:pytest]\nenv = A=1",
};

Object.keys(LINES).forEach((chosen, at, names) => {
  test(`pytest's choice of ${chosen} hides the lines of each later file, with a warning`, () => {
    const withoutLines = at < 4 ? "" : LINES[chosen].split("\n")[0];
    for (const ignored of names.slice(at + 1)) {
      const files = { "testenv.toml": "B = 2", [`sub/${chosen}`]: withoutLines, [`sub/${ignored}`]: LINES[ignored] };
      const { env, warnings } = load(files, { cwd: "sub" });
      assert.deepEqual(env, { B: "2" });
      assert.deepEqual(warnings, [
        `${ignored}:1: pytest reads ${chosen} and not this file, so its lines are ignored here too. Move them to ${chosen}.`,
      ]);
    }
  });
});

test("pytest passes over a pyproject.toml and a tox.ini without its section", () => {
  const { env, warnings } = load({
    "pyproject.toml": '[project]\ndependencies = ["pytest"]\n[tool.pytest_env]\nenv_files = []',
    "tox.ini": "[testenv]\ndeps =\n  pytest\ncommands = pytest",
    "setup.cfg": LINES["setup.cfg"],
  });
  assert.deepEqual([env, warnings], [{ A: "1" }, []]);
});

test("pytest's table counts in a file that pytest does not choose", () => {
  const { env, warnings } = load({ "pytest.ini": "", "pyproject.toml": "[tool.pytest_env]\nA = 1" });
  assert.deepEqual([env, warnings], [{ A: "1" }, []]);
});

for (
  const [name, text] of [
    ["pyproject.toml", '[ tool . pytest . ini_options ]\nenv = ["A=1"]'],
    ["pyproject.toml", `["tool".'pytest'."ini_options"]\n"env" = ["A=1"]`],
    ["pyproject.toml", 'tool.pytest.ini_options.env = ["A=1"]'],
    ["pyproject.toml", 'tool = { pytest = { env = ["A=1"] } }'],
    ["pyproject.toml", 'tool = { ruff = { line-length = 100, target-version = "py312" }, pytest_env = { A = 1 } }'],
    ["pyproject.toml", '[tool]\n"pytest_env".A = 1'],
    ["pyproject.toml", '[tool.pytest]\nini_options = { env = ["A=1"] }'],
    ["pyproject.toml", '[tool."pytest\\u005fenv"]\nA = 1'],
    ["pytest.toml", 'pytest = { env = ["A=1"] }'],
    ["pytest.toml", "[ 'pytest_env' ]\nA = 1"],
    ["bunfig.toml", '[ "testenv" ]\nA = 1'],
    ["bunfig.toml", "testenv = { A = 1 }"],
    ["bunfig.toml", '["t\\u0065stenv"]\nA = 1'],
  ]
) {
  test(`a section counts however it is spelled: ${name} ${JSON.stringify(text)}`, () => {
    const { env, warnings } = load({ [name]: text });
    assert.deepEqual([env, warnings], [{ A: "1" }, []]);
  });
}

for (
  const [name, header, body] of [
    ["testenv.toml", "testenv", "A = 1"],
    ["bunfig.toml", "testenv", "A = 1"],
    ["pytest.toml", "pytest_env", "A = 1"],
    ["pytest.toml", "pytest", 'env = ["A=1"]'],
    ["pyproject.toml", "tool.pytest_env", "A = 1"],
    ["pyproject.toml", "tool.pytest.ini_options", 'env = ["A=1"]'],
    ["testenv.ini", "testenv", "env = A=1"],
    ["pytest.ini", "pytest", "env = A=1"],
    ["setup.cfg", "tool:pytest", "env = A=1"],
  ]
) {
  test(`a typo in the brackets of [${header}] in ${name} is an error, and the parent's config is not taken`, () => {
    for (const typo of ["[H", "H]", "[[H]", "[H]]", "[H)", "(H]", "{H}", "[ H"]) {
      const files = { "testenv.toml": "A = 0", [`sub/${name}`]: `${typo.replace("H", header)}\n${body}\n` };
      assert.ok(refusal(files, { cwd: "sub" }).startsWith(`${name}:1`), typo);
    }
  });
}

test("a header that is nearly ours gets a warning", () => {
  for (
    const [name, header, meant] of [
      ["pyproject.toml", "[tool.pytest-env]", "[tool.pytest_env]"],
      ["pyproject.toml", "[pytest_env]", "[tool.pytest_env]"],
      ["pytest.toml", "[tool.pytest_env]", "[pytest_env]"],
      ["bunfig.toml", "[test.env]", "[testenv]"],
    ]
  ) {
    const { warnings } = load({ "testenv.toml": "", [`sub/${name}`]: `\n${header}\nA = 1` }, { cwd: "sub" });
    assert.deepEqual(warnings, [
      `${name}:2: ${header} is no section of this file, so it is ignored. Did you mean ${meant}?`,
    ]);
  }
});
