// What users could store and call at commit 84bf29f. results.json has what each line printed there, and its exit code.
// Add to these, and never change one.
const EXPORT = "testenv export --format json";
const toml = (text) => ({ "testenv.toml": text });
const script = (text) => ({ "a.mjs": text });

const AWKWARD = toml(String.raw`PLAIN = "a"
EMPTY = ""
QUOTES = "it's \"so\" $HOME ${"${X}"} \\ #1"
LINES = "a\nb\r\n\tc é"
GONE = { unset = true }`);

export const USES = {
  "a config with every kind of entry": [{
    ".env": "FROM_FILE=1\nPORT=1",
    ".env.ci": "FROM_FILE=ci",
    ...toml(`[testenv]
env_files = [".env", ".env.{TESTENV_PROFILE}", "missing", ".env.{NOPE}"]
leaks = "restore"
PORT = 0x1538
VERSION = 3.10
BIG = 123456789012345678901234567890
DAY = 2024-01-02
ON = true
URL = { value = "pg://{WHO:-me}@h:\${PORT}/{{x}}_{TESTENV_WORKER_ID}", transform = true }
RAW = "{PORT}"
LEVEL = { value = "warn", skip_if_set = true }
DIRS = ["a", "b"]
CSV = { value = ["a", "b"], separator = "," }
PIN = { value = "1234", secret = true }
NEEDED = { required = "ask" }
"AWS_*" = { unset = true }
env = ["D:LINE={PORT}", "r:d:JSON={}", "U:OLD", "profile=x"]
[testenv.platform.win32]
DIRS = "w"
[testenv.profile.ci]
PORT = 1
[testenv.profile.ci.platform.aix]
PORT = 2`),
  }, [
    `NEEDED=1 AWS_KEY=k OLD=1 ${EXPORT}`,
    `NEEDED=1 LEVEL=debug WHO=you TESTENV_PROFILE=ci ${EXPORT}`,
    "NEEDED=1 LEVEL=debug testenv --verbose",
    "NEEDED=1 testenv --verbose --show-secrets --profile ci",
    "NEEDED=1 testenv",
    "NEEDED=1 testenv explain FROM_FILE --profile ci",
    "testenv",
    "NEEDED=1 testenv --profile nope",
  ]],
  "lower-case names, also those of later features": [
    toml(
      ["hosts", "matches", "temp_dir", "may_leak", "audit", "redact", "guards", "set", "value", "no_proxy"]
        .map((name) => `${name} = "1"`).join("\n"),
    ),
    [EXPORT],
  ],
  "extends and inherit": [{
    "base.json": '{ "HOST": "a", "URL": { "value": "http://{HOST}", "transform": true }, "OLD": null }',
    "sub/.testenv.toml": 'extends = "../base.json"\ninherit = ["KEEP_*"]\nHOST = "b"',
  }, [`cd sub && KEEP_A=1 DROP=1 OLD=1 testenv -- sh -c 'echo "$URL $KEEP_A [$DROP$OLD]"'`]],
  "each file that the search knows": [{
    "a/bunfig.toml": "[testenv]\nA = 1",
    "b/deno.jsonc": '{ // note\n "testenv": { "A": 1.50, }, }',
    "c/package.json": '{ "testenv": { "env": ["A=1"] } }',
    "d/testenv.ini": "[testenv]\nenv =\n  A=1\n  R:B={}",
    "e/pytest.toml": "[pytest_env]\nA = true\nB = [1, 'x']",
    "f/pyproject.toml": '[tool.pytest_env]\nenv_files = []\n[tool.pytest.ini_options]\nenv = ["A=1", "B={A}"]',
    "g/pytest.ini": "[pytest]\nenv = A=1",
    "h/tox.ini": "[testenv]\ncommands = x\n[pytest]\nenv =\n  D:A=1",
    "i/setup.cfg": "[tool:pytest]\nenv = A=1",
    "j/deno.json": '{ "testenv": {} }',
  }, [`for folder in ?; do (cd $folder && ${EXPORT}); done`]],
  "env files": [{
    ...toml('env_files = [".env", "wide.env", ".env.toml"]\nenv_files_skip_if_set = true'),
    ".env": String.raw`export HOST = h # note
KEPT=file
SEES=$KEPT
COLOR=#fff
PASS=pa$sword
WHOLE=$NOT_SET
SINGLE='$HOST\n it\'s'
DOUBLE="$HOST\t\"x\"\$y
second"
LOOKS=encrypted:abc
not a line
` + "TICK=`a'b\"c`\nA=${NOPE:-${HOST}}\nB=${HOST:+on}\nC=${NOPE}/x\nD=${LATER}\nLATER=1\r\n",
    "wide.env": Uint8Array.of(0xff, 0xfe, 87, 0, 61, 0, 0xe9, 0),
    ".env.toml": 'URL = "pg://${HOST}"\n[purpose.test]\nLIST = ["a", "b"]',
  }, [`KEPT=shell ${EXPORT}`, "testenv --strict"]],
  "exports": [AWKWARD, [
    ...["dotenv", "json", "sh", "powershell", "github"].map((format) => `testenv export --format ${format}`),
  ]],
  "flags, their variables and exit codes": [{
    ...toml('env_files = ".env"\n[profile.ci]\nP = "ci"'),
    ".env": "A=listed\nB=listed",
    "other.env": "A=other",
    "other.toml": "A = 'config'",
    "bad.toml": "A = oops",
  }, [
    `${EXPORT} --envfile other.env`,
    `echo B=piped | ${EXPORT} --envfile +other.env --envfile +-`,
    `TESTENV_ENVFILE=+other.env TESTENV_PROFILE=ci ${EXPORT}`,
    `TESTENV_CONFIG=other.toml ${EXPORT}`,
    "TESTENV_VERBOSE=1 testenv",
    "echo '?' | TESTENV_STRICT=1 testenv --envfile -",
    "testenv --config bad.toml",
    "testenv --nope",
    "testenv -- ./other.env",
    "testenv -- no-such-command",
    "testenv -- sh -c 'exit 7'",
    "testenv --profile ci -- node --import @testenv/core/setup -p 'process.env.P + process.env.A'",
    "node -r @testenv/core/preload -p process.env.A",
    "bun --no-env-file --preload @testenv/core/preload -p process.env.A",
  ]],
  "calls": [{
    ...toml('A = 1\nB = { value = "2", skip_if_set = true }\nC = { unset = true }\nAPI_KEY = "k"'),
    ...script(
      `import { formatReport, loadEnv, parseDotenv, resolveEnv, stubEnv, TestEnvError, withEnv } from "@testenv/core";
import plugin from "@testenv/core/vitest"; import { withTestenv } from "@testenv/core/jest";
const show = (...values) => console.log(JSON.stringify(values)), { env } = process;
const found = resolveEnv({ from: ".", profile: "test", strict: true });
show(found.actions, found.warnings, found.files, found.inherited("B"), env.A);
show(formatReport(found), formatReport(found, { showSecrets: true, color: true }), formatReport(found, { explain: "A" }));
const loaded = loadEnv({ once: true, dropAutoloaded: true }); show(env.A, env.C); loaded.restore(); show(env.A, env.C);
show(withEnv({ A: "x", B: undefined }, () => [env.A, env.B]), await withEnv({ A: "y" }, async () => env.A), env.B);
const stub = stubEnv({ A: "s" }); show(env.A); stub.restore(); show(env.A);
show(parseDotenv("A=\${X}\\n?", { env: { X: "1" }, file: "f", onWarning: (text) => show(text.slice(0, 4)) }));
try { parseDotenv("\\nA=\${X:?why}"); } catch (error) { show(error instanceof TestEnvError, error.name, error.origin); }
show(plugin().name, withTestenv({ verbose: true }).verbose);`,
    ),
  }, ["B=shell C=1 node a.mjs"]],
  "settings": [{
    ".env": "APP_NAME=007",
    "secrets/APP_DB__PASSWORD": "pw\n",
    "app.toml": "[tool.app]\nmax-items = 3",
    ...script(`import { defineSettings, secret } from "@testenv/core/settings"; import { z } from "zod";
const settings = defineSettings(z.object({
  port: z.number().default(8000), name: z.string(), debug: z.boolean().default(false), maxItems: z.number(),
  tags: z.array(z.string()).default([]), mode: z.enum(["a", "b"]).default("a"),
  db: z.object({ host: z.string(), password: z.string().transform(secret) }),
}), { prefix: "APP_", aliases: { "db.host": ["PGHOST"] }, envFiles: [".env"], secretsDir: "secrets",
  configFile: "app.toml", configSection: "tool.app", args: process.argv.slice(2) });
const show = (value) => console.log(JSON.stringify(value));
show(settings.get()); show(settings.get().db.password.reveal()); show(settings.explain());
const override = settings.override({ db: { host: "o" } }); show(settings.get().db); override.restore();
show(settings.load({ port: 1 }).port); console.log(settings.example());`),
  }, [
    "PGHOST=h APP_TAGS=a,b APP_MODE=' b ' app_debug=yes node a.mjs --port 1",
    `APP_DB='{"host":"j"}' APP_PORT= node a.mjs --tags x --tags y --no-debug`,
    "APP_PORT=http node a.mjs",
  ]],
};
