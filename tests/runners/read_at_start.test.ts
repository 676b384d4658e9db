// The variables that a runtime reads only as it starts.
import assert from "node:assert/strict";
import { test } from "node:test";
import { project } from "../support/project.ts";
import { under, versionsOf } from "../support/runners.ts";

const RECORDS = 'test("t", () => record("ran"));';
const NOTHING = { a: 'test("t", () => {});', b: 'test("t", () => {});' };
const ENGLISH = { files: { "testenv.toml": 'LC_ALL = "en_US.UTF-8"' }, env: { LC_ALL: "de_DE.UTF-8" } };
const inEnglish = 'test("t", () => assert.equal((1234.5).toLocaleString(), "1,234.5"));';

/** What `under` takes for a run that stops with this error before any test. */
const stopsWith = (error) => ({ fails: true, shows: [error], then: (made) => assert.deepEqual(made.records(), {}) });

under(["node:test --import", "mocha", "jest", "vitest threads", "deno"], "a locale that comes too late stops the run", {
  ...ENGLISH,
  tests: { a: RECORDS },
  ...stopsWith(/locale with LC_ALL.*testenv --/),
});
under(["mocha"], "a late locale stops a Mocha that has not taken the hooks", {
  ...ENGLISH,
  tests: { a: RECORDS },
  command: 'NODE_OPTIONS="--require @testenv/core/setup" mocha a.test.mjs',
  ...stopsWith(/locale with LC_ALL.*testenv --/),
});
under(["node:test", "deno"], "a locale that comes in time holds", {
  ...ENGLISH,
  tests: { a: inEnglish },
  command: "testenv -- RUN",
});
under(
  ["node:test", "vitest forks", "mocha", "bun"],
  "a locale that the workers start with, or that the runtime never reads, stops nothing",
  { ...ENGLISH, tests: { a: inEnglish, b: inEnglish }, command: "PARALLEL" },
);
under(["node:test --import"], "what makes no difference, or only tunes the runtime, goes without a word", {
  files: {
    "testenv.toml": `LANG = "de_DE.UTF-8"\nLC_ALL = "en_US.UTF-8"\nUV_THREADPOOL_SIZE = 8\nNODE_NO_WARNINGS = 1
HTTP_PROXY = "http://127.0.0.1:1"`,
  },
  env: { LC_ALL: "C" },
  tests: { a: inEnglish },
});
test("a plain script gets late values and nothing else", async () => {
  const made = project({
    "testenv.toml": 'LC_ALL = "en_US.UTF-8"\nHOME = "/nowhere"\nNODE_EXTRA_CA_CERTS = "ca.pem"',
    "script.mjs": 'import "@testenv/core/setup"; console.log(process.env.LC_ALL);',
  });
  for (const runtime of ["node", "bun", "deno run -A"]) {
    assert.equal((await made.ok(`LC_ALL=de_DE.UTF-8 ${runtime} script.mjs`)).output, "en_US.UTF-8\n");
  }
});
under(["node:test --import", "bun"], "certificates that come too late get one warning", {
  files: { "testenv.toml": 'NODE_EXTRA_CA_CERTS = "ca.pem"' },
  tests: NOTHING,
  warns: [/NODE_EXTRA_CA_CERTS.*testenv --/],
});
under(["bun"], "a home that os.homedir() misses stops the run before any module", {
  files: { "testenv.toml": 'HOME = "/nowhere"' },
  tests: { a: 'record("loaded");' },
  ...stopsWith(/home folder with HOME.*testenv --/),
});

const THREADS = ["vitest threads", "vitest threads, newest"];
under(THREADS, "a file in a thread does not run with another time zone or home than its config's", {
  files: {
    "testenv.toml": "",
    "b/testenv.toml": 'TZ = "Asia/Tokyo"',
    "c/testenv.toml": 'TZ = "Etc/UTC"',
    "d/testenv.toml": 'HOME = "/nowhere"',
  },
  env: { TZ: "UTC" },
  tests: { "b/a": 'record("b");', "c/a": RECORDS, "d/a": 'record("d");' },
  fails: true,
  shows: [/time zone with TZ.*thread.*testenv --/, /home folder with HOME/],
  then: (made) => assert.deepEqual(made.records(), { ran: null }),
});

const SCOPES = `test("t", () => {
  const refused = [];
  for (const values of [{ TZ: "Asia/Tokyo" }, { TZ: "Etc/UTC" }, { HOME: "/nowhere" }, { LC_ALL: "de_DE.UTF-8" }]) {
    const before = JSON.stringify([process.env.TZ, process.env.HOME, process.env.OTHER]);
    try {
      withEnv({ ...values, OTHER: "1" }, () => {});
    } catch (error) {
      assert.match(error.message, /testenv --/);
      refused.push(...Object.values(values));
    }
    assert.equal(JSON.stringify([process.env.TZ, process.env.HOME, process.env.OTHER]), before);
  }
  record("refused", refused);
});`;
for (
  const [runners, refused] of [
    [THREADS, ["Asia/Tokyo", "/nowhere"]],
    [["bun"], ["/nowhere"]],
    [["vitest forks", "jest", "deno"], []],
  ]
) {
  under(runners, "withEnv throws only for a time zone or a home that cannot take effect, and changes nothing", {
    files: { "testenv.toml": "" },
    env: { TZ: "UTC" },
    tests: { a: SCOPES },
    then: (made) => assert.deepEqual(made.records(), { refused }),
  });
}

/** Starts a server and two proxies that each answer with their name, and then the command. */
const MOCKS = `import { spawn } from "node:child_process";
import http from "node:http";
const mock = (name) => new Promise((done) => {
  const server = http.createServer((_, response) => response.end(name));
  server.on("connect", (_, socket) => {
    socket.write("HTTP/1.1 200 OK\\r\\n\\r\\n");
    server.emit("connection", socket);
  });
  server.listen(0, "127.0.0.1", () => done("http://127.0.0.1:" + server.address().port));
});
const env = { ...process.env, SERVER: await mock("none"), HTTP_PROXY: await mock("shell"), OURS: await mock("config") };
spawn("bash", ["-c", process.argv[2]], { env, stdio: "inherit" }).on("exit", (code) => process.exit(code));`;
const PROXIES = [
  ['HTTP_PROXY = { value = "{OURS}", transform = true }', "config"],
  ['"*_PROXY" = { unset = true }', "none"],
];
for (const [config, proxy] of PROXIES) {
  const fetches = (command) => ({
    files: { "testenv.toml": config, "mocks.mjs": MOCKS },
    tests: { a: 'test("t", async () => record("proxy", await (await fetch(process.env.SERVER)).text()));' },
    command: `node mocks.mjs 'NODE_USE_ENV_PROXY=1 ${command}'`,
    then: (made) => assert.deepEqual(made.records(), { proxy }),
  });
  const stops = stopsWith(/proxy with HTTP_PROXY.*testenv --/);
  const following = ["bun", "bun --isolate", ...versionsOf("deno"), "node:test, newest", "vitest threads, newest"];
  under(following, `fetch has the proxy of ${config}`, fetches("RUN"));
  under(["bun, oldest"], `a proxy from the start stops the run with ${config}`, { ...fetches("RUN"), ...stops });
  under(["node:test, newest"], `a proxy from the start stops the run with ${config}`, {
    ...fetches("node --import @testenv/core/setup --test"),
    ...stops,
  });
}

under(["node:test"], "the flag that shields children is no late change of NODE_OPTIONS", {
  files: {
    "testenv.toml": 'NODE_OPTIONS = "--no-deprecation"\nKEY = { unset = true }',
    "b/testenv.toml": 'extends = "../testenv.toml"',
    ".env": "KEY=live",
  },
  tests: { "b/a": 'test("t", () => assert.match(process.env.NODE_OPTIONS, /--no-deprecation/));' },
  command: "testenv -- RUN",
});
