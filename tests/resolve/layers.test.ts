import assert from "node:assert/strict";
import { test } from "node:test";
import { planFor } from "../../src/api/plan.ts";
import { formatReport } from "../../src/report/format_report.ts";
import { load, memoryHost, refusal, withDotenv } from "../support/memory_host.ts";

test("layers merge in order, however the file is laid out", () => {
  const layer = (name) => `LAST = "${name}"\nenv_files = "${name}.env"\n`;
  const names = ["extended", "base", "platform", "profile", "both"];
  const { env } = load({
    "base.toml": `[profile.ci]\n${layer("extended")}`,
    "testenv.toml": `extends = "base.toml"\n${layer("base")}[profile.ci.platform.darwin]\n${
      layer("both")
    }[profile.ci]\n${layer("profile")}[platform.darwin]\n${layer("platform")}`,
    ...Object.fromEntries(names.map((name) => [`${name}.env`, `SEEN=\${SEEN-}/${name}`])),
  }, { platform: "darwin", options: { profile: "ci" } });
  assert.deepEqual(env, { SEEN: `/${names.join("/")}`, LAST: "both" });
});

test("TESTENV_ROOT is the folder of the file that has the entry", () => {
  const { env } = load({
    "testenv.toml": 'env = ["A={TESTENV_ROOT}"]',
    "api/testenv.toml": 'extends = "../testenv.toml"\nenv = ["B={TESTENV_ROOT}"]',
  }, { cwd: "api" });
  assert.deepEqual(env, { A: "/repo", B: "/repo/api" });
});

test("a replaced entry does not run, and its secrecy stays", () => {
  const { report } = load('PIN = { value = "{NOPE}", transform = true, secret = true }\n[profile.test]\nPIN = "1234"');
  assert.equal(report, "testenv:\n  SET   PIN=***  (from testenv.toml:3)");
});

test("a pattern goes before an entry written after it, even one that runs earlier", () => {
  const config =
    'AWS_REGION = "a"\n[profile.test]\n"AWS_*" = { unset = true }\nAWS_REGION = { value = "b", skip_if_set = true }';
  assert.deepEqual(load(config, { env: { AWS_REGION: "live", AWS_ID: "1" } }).env, { AWS_REGION: "b" });
});

test("inherit and patterns spare what the runner needs", () => {
  const env = {
    PATH: "/bin",
    NODE_TEST_CONTEXT: "x",
    NODE_AUTH_TOKEN: "t",
    NODE_ENV: "production",
    JEST_WORKER_ID: "2",
  };
  assert.deepEqual(Object.keys(load("inherit = []", { env }).env), ["PATH", "NODE_TEST_CONTEXT", "JEST_WORKER_ID"]);
  assert.deepEqual(Object.keys(load('"NODE_*" = { unset = true }', { env }).env), [
    "PATH",
    "NODE_TEST_CONTEXT",
    "JEST_WORKER_ID",
  ]);
});

test("what inherit dropped is not kept by env_files_skip_if_set", () => {
  assert.deepEqual(
    load(withDotenv("A=file", "inherit = []\nenv_files_skip_if_set = true"), { env: { A: "shell" } }).env,
    { A: "file" },
  );
});

test("required variables are listed together, ahead of a template that needs one", () => {
  const config =
    'inherit = []\nA = { required = "ask" }\nU = { value = "{A}", transform = true }\nB = { required = true }';
  assert.match(
    refusal(config, { env: { B: "1" } }),
    /\n {2}testenv.toml:2: A: ask\n {2}testenv.toml:4: B \(inherit or a pattern removed it\)$/,
  );
});

test("a profile counts as used by a file, a purpose or a template", () => {
  const options = { profile: "ci" };
  const byFile = { "testenv.toml": 'env_files = ".env.{TESTENV_PROFILE}"', ".env.ci": "A=ci" };
  assert.equal(load(byFile, { options }).env.A, "ci");
  assert.equal(
    load({ "testenv.toml": 'env_files = "a.toml"', "a.toml": '[purpose.ci.platform.linux]\nA = "ci"' }, { options }).env
      .A,
    "ci",
  );
  assert.equal(load('env = ["A={TESTENV_PROFILE}"]', { options }).env.A, "ci");
  assert.match(refusal(byFile, { options: { profile: "cj" } }), /"cj".*The profiles are: ci\./);
});

test("a file's name sees the files before it", () => {
  const { env, files } = load({
    "testenv.toml": 'env_files = [".env", ".env.{STAGE}", ".env.{NOPE}", "none"]',
    ".env": "STAGE=qa",
    ".env.qa": "A=1",
  });
  assert.equal(env.A, "1");
  assert.deepEqual(files.map(({ status }) => status), ["config", "loaded", "loaded", "skipped", "missing"]);
});

test(".env.toml expands only ${…}, and has entries", () => {
  const toml =
    'A = "$H ${H} {H}"\nB = { value = "${H}", transform = false }\nenv = 1\nH = "file"\nGONE = { unset = true }';
  const project = (option) => ({ "testenv.toml": `env_files = ".env.toml"\n${option}`, ".env.toml": toml });
  const env = { H: "h", GONE: "1" }, both = { A: "$H h {H}", B: "${H}", env: "1" };
  assert.deepEqual(load(project(""), { env }).env, { ...both, H: "file" });
  assert.deepEqual(load(project("env_files_skip_if_set = true"), { env }).env, { ...both, ...env });
});

for (const root of ["C:\\repo", "\\\\server\\share\\repo"]) {
  test(`on Windows, in ${root}: names in any case, semicolons, and both slashes`, () => {
    const { env, report } = load({
      "testenv.toml": `
inherit = ["keep_*"]
env_files = ['conf/a.env', 'D:\\other.env']
PATH = { value = ['{TESTENV_ROOT}\\bin', "{path}"], transform = true }
mode = "base"
KEEP_A = { value = "no", skip_if_set = true }
[platform.windows]
MODE = "windows"`,
      "conf\\a.env": "A=$keep_a",
      "D:\\other.env": "B=1",
      "sub\\x": "",
    }, {
      platform: "win32",
      root,
      cwd: "sub",
      env: { Path: "C:\\bin", SYSTEMROOT: "C:\\Windows", Keep_A: "1", Stray: "1" },
    });
    assert.deepEqual(env, {
      Path: `${root}\\bin;C:\\bin`,
      SYSTEMROOT: "C:\\Windows",
      Keep_A: "1",
      A: "1",
      B: "1",
      MODE: "windows",
    });
    assert.match(report, /\(from \.\.\\conf\\a\.env:1\)\n.*\(from D:\\other\.env:1\)/);
  });
}

test("inherit always keeps CI, and an entry can still unset it", () => {
  assert.deepEqual(load("inherit = []", { env: { CI: "true", OTHER: "1" } }).env, { CI: "true" });
  assert.deepEqual(load("inherit = []\nCI = { unset = true }", { env: { CI: "true" } }).env, {});
});

test("a throw-away home takes with it each XDG_*_HOME that the config does not set or keep", () => {
  const names = ["CONFIG_HOME", "ODD_HOME", "DATA_HOME", "STATE_HOME", "CACHE_HOME", "RUNTIME_DIR"];
  const env = Object.fromEntries(names.map((name) => [`XDG_${name}`, "/real"]));
  const config =
    'XDG_DATA_HOME = "/own"\nHOME = { temp_dir = true }\nXDG_CACHE_HOME = { value = "", skip_if_set = true }';
  const resolved = (text) => planFor(memoryHost(withDotenv("XDG_STATE_HOME=/file", text), { env }), {}).resolution;
  const unset = (text) => formatReport(resolved(text)).split("\n").filter((line) => line.includes("UNSET"));
  assert.deepEqual(unset(config), [
    "  UNSET XDG_CONFIG_HOME  (from testenv.toml:3)",
    "  UNSET XDG_ODD_HOME  (from testenv.toml:3)",
  ]);
  assert.deepEqual(unset('HOME = "/elsewhere"\nDATA = { temp_dir = true }'), []);
});
