import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { formatReport } from "../../mod.ts";
import { isSecretByName } from "../../src/base/secret_names.ts";
import { maskCredentials } from "../../src/base/secrets.ts";
import { check } from "../support/arbitraries.ts";
import { load, withDotenv } from "../support/memory_host.ts";

const RANDOM = "madeUp1madeUp2madeUp3madeUp4";

test("a name is judged with its value", () => {
  const secret =
    `DB_PASSWORD=1234 MAX_DB_PASSWORD=1234 MNEMONIC=apple APP_CREDS=a SESSION_COOKIE=a GH_PAT=a PassWord=a TOKEN_TTL=madeUp MAX_TOKENS=a,b SSH_KEY_FILE=${RANDOM} SECRET_URL=https://h/a API_KEY=1`
      .split(" ");
  const plain =
    "MAX_TOKENS=1000 TOKEN_TTL=15m TOKEN_URL=https://h/oauth/token SSH_KEY_PATH=~/.ssh/id_ed25519 ALLOW_CREDENTIALS=true USE_AUTH=1 API_KEY= SALT_ROUNDS=10 API_KEY_HEADER=X-Api-Key TOKENIZER=bert COOKIE_DOMAIN=h PASSWORD_MIN_LENGTH=8"
      .split(" ");
  assert.deepEqual([...secret, ...plain].filter((row) => isSecretByName(...row.split("="))), secret);
});

test("tokens, hashes and random parts of URLs", () => {
  const rows = {
    "sk_test_madeUp": "***",
    "--auth ghp_madeUp --quiet": "--auth *** --quiet",
    "AKIAMADEUPMADEUPMADE": "***",
    "Server=a.test;Password=made up&more;User=u": "Server=a.test;Password=***;User=u",
    "Pwd={made;up};Server=a.test": "Pwd=***;Server=a.test",
    "host=a.test password = 'made\\' up' user=u": "host=a.test password = *** user=u",
    "https://h/?password=madeUp&a=1": "https://h/?password=***&a=1",
    "eyJmadeUpHeader.madeUpBody.madeUpSignature": "***",
    "$2b$10$madeUpmadeUpmadeUpmadeUp": "***",
    "$argon2id$v=19$m=1,t=1,p=1$madeUp$madeUp": "***",
    [`https://h/v2/${RANDOM}/x?id=${RANDOM}`]: "https://h/v2/***/x?id=***",
  };
  for (const [value, masked] of Object.entries(rows)) assert.equal(maskCredentials(value), masked);
  for (
    const value of [
      "pk_test_madeUp",
      "task_test_results",
      "npm_config_registry",
      "https://h/api/getUserAccountSettingsPage",
      "pg://localhost/shop_integration_test_12",
      "C:\\app\\node_modules\\@scope\\bin",
    ]
  ) assert.equal(maskCredentials(value), value);
});

test("what was built from a secret by shape is masked, and what was built from a mention is not", () => {
  const { report } = load(withDotenv("A=x$BILLING\nB=$A\nMAX_TOKENS=5\nC=$MAX_TOKENS\nAPI_KEY=\nD=d$API_KEY"), {
    env: { BILLING: "sk_test_madeUp" },
  });
  assert.deepEqual(report.match(/\w+=\S*/g), ["A=***", "B=***", "MAX_TOKENS=5", "C=5", "API_KEY=", "D=d"]);
});

test("the applied state keeps an original only if it is plainly harmless", () => {
  const isKept = ([name, value]) =>
    load(`${name} = "new"`, { env: { [name]: value }, options: { once: true } }).env.TESTENV_STATE
      .includes(`"original":${JSON.stringify(value)}`);
  const nix = "/nix/store/0made1up2made3up4made5up6made7up-nodejs-22/bin";
  const kept = [
    ["PATH", `${nix}:/Applications/Some App/bin:node_modules/.bin`],
    ["PATH", "C:\\Program Files (x86)\\nodejs;%SystemRoot%;D:\\a\\@scope"],
    ["TOOLS", `${nix}:/opt/my tools`],
    ["TOOLS", "C:\\Program Files\\a;D:\\b"],
    ["TZ", "America/Argentina/Buenos_Aires"],
    ["MAX_TOKENS", "1000"],
    ...["", "3000", "development", "en_US.UTF-8", "xterm-256color", "http://localhost:3000", "pg://db.test/shop"]
      .map((value) => ["A", value]),
  ];
  const withheld = [
    ["DB_PASSWORD", "1234"],
    ["CARD_PIN", "1234"],
    ...[RANDOM, `/${RANDOM}`, "hunter22", "ghp_madeup", "two words", "http://u:p@h", "http://h?a=1", "http://h/a/b"]
      .map((value) => ["A", value]),
  ];
  assert.deepEqual([...kept, ...withheld].filter(isKept), kept);
});

test("a generated secret is in no report, message or variable of ours", () => {
  const secrets = fc.stringMatching(/^([a-z][A-Z][0-9]){8}$/);
  const shapes = fc.constantFrom("ghp_#", "https://h/v2/#", "pg://u:#@h", "eyJ#.body.#", "$2b$10$#", "Pwd=#;");
  const lines = fc.subarray(['"B=x{A}"', '"C={B}y"', '"D:A=1"', '"A=new"', '"U:A"', '"E={NOPE}"']);
  check(fc.property(secrets, shapes, lines, (secret, shape, entries) => {
    let env = { A: shape.replaceAll("#", secret) }, output = "";
    try {
      for (const _ of ["first", "repeat"]) {
        const loaded = load(`env = [${entries}]`, { env, options: { once: true } });
        env = loaded.env;
        output += [loaded.report, ...loaded.warnings, formatReport(loaded, { explain: "A" }), env.TESTENV_STATE];
      }
    } catch (error) {
      output += error.stack;
    }
    assert.ok(!output.includes(secret), output);
  }));
});
