import assert from "node:assert/strict";
import { test } from "node:test";
import { TestEnvError } from "../../src/base/error.ts";
import { loadInto } from "../../src/api/load_env.ts";
import { load, memoryHost, messageOf, refusal } from "../support/memory_host.ts";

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

test("pytest's lines give the entries and the env files when its table has none", () => {
  const pyproject = '[tool.pytest_env]\nenv_files = []\n[tool.pytest]\nenv = ["A=1"]\nenv_files = [".env"]';
  assert.deepEqual(load({ "pyproject.toml": pyproject, ".env": "B=1" }).env, { A: "1", B: "1" });
});

test("what stands outside [testenv] is read as if inside, in the order of the file", () => {
  const config = `"$schema" = "x"
env_files = [".env"]
A = "a"
[testenv]
"$schema" = "x"
B = { value = "{A}b", transform = true }
[C]
value = "{B}c"
transform = true
[testenv.D]
value = "{C}d"
transform = true
[profile.ci]
A = "x"
[testenv.profile.ci]
E = 1
[profile.other]
E = 2`;
  const { env, warnings } = load({ "testenv.toml": config, ".env": "F=1" }, { options: { profile: "ci" } });
  assert.deepEqual([env, warnings], [{ F: "1", A: "x", B: "xb", C: "xbc", D: "xbcd", E: "1" }, []]);
});

test("a longer header drops no entry and no guard of a file without [testenv], whatever its name", () => {
  for (const name of ["testenv.toml", ".testenv.toml", "ci.toml"]) {
    const files = { [name]: 'A = 1\nDB = { hosts = "localhost" }\n[testenv.profile.ci]\nB = 2' };
    assert.deepEqual(load(files, { options: { config: name, profile: "ci" } }).env, { A: "1", B: "2" });
    assert.match(refusal(files, { options: { config: name }, env: { DB: "live.invalid" } }), /a guard stops/);
  }
});

test("a key both outside and inside [testenv] is an error, and so is a table that is no entry", () => {
  assert.match(refusal("A = 1\n[testenv]\nA = 2"), /^testenv.toml:3: .*"A".*already defined on line 1/);
  assert.match(refusal("[testenv.profile.ci]\nA = 1\n[profile.ci]\nA = 2"), /^testenv.toml:4: .*on line 2/);
  assert.match(refusal("[testenv]\n[test_env]\nA = 2"), /^testenv.toml:2: .*Did you mean "testenv"/);
});

test("another tool's keys in a file that is named as the config are left alone", () => {
  for (
    const [name, text] of [
      ["app.toml", 'title = "x"\n[profile.release]\nlto = true\n[testenv]\nA = 1'],
      ["Cargo.toml", '[package]\nname = "x"\n[profile.release]\nlto = true\n[testenv.profile.test]\nA = 1'],
      ["app.json", '{ "title": "x", "testenv": { "A": 1 } }'],
    ]
  ) {
    assert.deepEqual(load({ [name]: text }, { options: { config: name } }).env, { A: "1" }, name);
  }
});

test("another tool's file that cannot be read stops the search, and a large one that is not for us does not", () => {
  const host = memoryHost({ "testenv.toml": "A = 1", "sub/package.json": "{}" }, { cwd: "sub" });
  host.read = (path) => {
    throw new TestEnvError(`Cannot read ${path}.`);
  };
  assert.match(messageOf(() => loadInto(host, {})), /package\.json\. The file may hold the config.*TESTENV_CONFIG/);

  const large = (end) => ({ "testenv.toml": "A = 1", "sub/package.json": `{${" ".repeat(17 * 1024 * 1024)}${end}}` });
  const { env, warnings } = load(large(""), { cwd: "sub" });
  assert.deepEqual([env, warnings], [{ A: "1" }, []]);
  assert.match(refusal(large('"testenv": {}'), { cwd: "sub" }), /^package\.json: .*16 MiB/);
});

const ADDOPTS_FILES = { ".env": "L=0", "a.env": "L=${L-}a", "b c.env": "L=${L-}b" };

for (
  const [name, text, value] of [
    ["pytest.ini", "[pytest]\naddopts = -q --envfile a.env\nenv_files = .env", "a"],
    ["pytest.ini", "[pytest]\naddopts = --envfile=+a.env", "a"],
    ["tox.ini", "[pytest]\nenv_files = .env\naddopts =\n  --envfile a.env\n  -k 'x y' --envfile\n  '+b c.env'", "0b"],
    ["setup.cfg", '[tool:pytest]\nenv_files = .env\naddopts = -k "not --envfile a.env"', "0"],
    ["pytest.toml", '[pytest]\naddopts = ["--envfile", "b c.env"]', "b"],
    [
      "pyproject.toml",
      '[tool.pytest_env]\nenv_files = [".env"]\n[tool.pytest.ini_options]\naddopts = "--envfile +a.env"',
      "0a",
    ],
  ]
) {
  test(`--envfile in addopts applies: ${JSON.stringify(text)}`, () => {
    const { env, warnings } = load({ ...ADDOPTS_FILES, [name]: text }, { cwd: "sub" });
    assert.deepEqual([env, warnings], [{ L: value }, []]);
    assert.equal(load({ ...ADDOPTS_FILES, [name]: text, "testenv.toml": `extends = "${name}"` }).env.L, value);
  });
}

test("the file in addopts must exist, unless the user's own flag takes its place", () => {
  const files = { ...ADDOPTS_FILES, "pytest.ini": "[pytest]\nenv_files = .env\naddopts = --envfile nope.env" };
  assert.match(refusal(files), /^pytest.ini:3: Environment file not found: nope.env/);
  assert.equal(load(files, { options: { envfile: "+a.env" } }).env.L, "0a");
});

test("lines that pytest ignores are an error where nothing else gives values", () => {
  const files = { "pytest.ini": "", "tox.ini": "[pytest]\nenv = A=1", "a.env": "" };
  assert.match(refusal(files), /^tox.ini:1: No config found: pytest reads pytest.ini/);
  assert.match(load(files, { options: { envfile: "a.env" } }).warnings[0], /^tox.ini:1: pytest reads pytest.ini/);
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

for (
  const [name, written, meant, body = "A = 1"] of [
    ["pyproject.toml", "[tool.pytest-env]", "[tool.pytest_env]"],
    ["pyproject.toml", "[tool.pytest_envs]", "[tool.pytest_env]"],
    ["pyproject.toml", "[tool.pytest.env]", "[tool.pytest_env]"],
    ["pyproject.toml", "[tool.testenv]", "[tool.pytest_env]"],
    ["pyproject.toml", "[pytest_env]", "[tool.pytest_env]"],
    ["pyproject.toml", "[tool.pytest.ini-options]", "[tool.pytest.ini_options]", 'env = ["A=1"]'],
    ["pyproject.toml", "[pytest]", "[tool.pytest.ini_options]", 'env = ["A=1"]'],
    ["pytest.toml", "[tool.pytest_env]", "[pytest_env]"],
    ["bunfig.toml", "[test.env]", "[testenv]"],
    ["bunfig.toml", "[TestEnv]", "[testenv]"],
    ["bunfig.toml", "[testnev]", "[testenv]"],
    ["testenv.ini", "[test-env]", "[testenv]"],
    ["pytest.ini", "[pytest-env]", "[pytest]"],
    ["pytest.ini", "[tool:pytest]", "[pytest]", "env = A=1"],
    ["setup.cfg", "[pytest]", "[tool:pytest]", "env = A=1"],
    ["package.json", '"testEnv"', '"testenv"'],
    ["deno.jsonc", '"test-env"', '"testenv"'],
  ]
) {
  test(`${written} in ${name} is a near miss, and the parent's config is not taken`, () => {
    const text = name.includes(".json") ? `{\n${written}: { "A": 1 } }` : `\n${written}\n${body}`;
    const message = refusal({ "testenv.toml": "", [`sub/${name}`]: text }, { cwd: "sub" });
    assert.ok(message.startsWith(`${name}:2: Cannot read ${written}: `), message);
    assert.ok(message.includes(`Did you mean ${meant}?`), message);
  });
}

test("other tools' sections are no near misses", () => {
  const { env, warnings } = load({
    "testenv.toml": "A = 1",
    "sub/pyproject.toml": '[tool.tox]\nlegacy_tox_ini = """\n[testenv]\ndeps = pytest\n"""\n[tool.pytest_envx]\n' +
      '[tool.pdm.scripts.test.env]\n[dependency-groups]\ntestenv = ["x"]\n[tool.poetry.dependencies]\n' +
      'pytest-env = { version = "1" }\n[tool.pytest-watcher]\nenv = 1',
    "sub/package.json": '{ "jest-env": {}, "jest": { "testEnv": {} }, "scripts": { "test-env": "x" }, "testEnv": "x" }',
    "sub/tox.ini": "[testenv]\nenv = B=1\n[testenv:lint]\n[tool:pytest]\ntestpaths = t\n[pytest-watch]\nenv = 1",
    "sub/bunfig.toml": '[test]\npreload = ["@testenv/core/preload"]\n[env]\nfile = false',
  }, { cwd: "sub" });
  assert.deepEqual([env, warnings], [{ A: "1" }, []]);
});
