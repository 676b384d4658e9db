import assert from "node:assert/strict";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import manifest from "../../package.json" with { type: "json" };
import { checkout } from "../../scripts/packed.ts";
import { assertStopped, project } from "../support/project.ts";

const FILES = {
  "deno.json": JSON.stringify({ links: [checkout] }),
  "testenv.toml":
    'env_files = ".env"\nAPI_KEY = "hidden"\nA = "config"\nGONE = { unset = true }\n[profile.ci]\nA = "ci"',
  ".env": "A=file",
  ".env.local": "LOCAL=1",
  "sub/testenv.toml": 'A = "sub"',
  "sub/deep/a.js": "",
  "sub/b.js": "",
};
const WAYS = {
  "the npm bin": "testenv",
  "Bun": "bun ../node_modules/.bin/testenv",
  "Deno, through links": "deno run --allow-env --allow-read --allow-run jsr:@testenv/cli",
};

for (const [way, cli] of Object.entries(WAYS)) {
  describe(way, () => {
    const made = project(FILES);
    const command = (args) => `${cli} ${args}`;
    const run = (args, options) => made.run(command(args), options);
    const stdout = async (args, options) => (await made.ok(command(args), options)).stdout;

    test("checks, reports, explains and exports, on standard output", async () => {
      assert.deepEqual(await run("").then(({ stdout, stderr }) => [stdout, stderr]), [
        "testenv: testenv.toml: 2 set, 0 kept, 1 unset\n",
        "",
      ]);
      assert.match(
        await stdout("--verbose"),
        /^testenv:\n {2}SET {3}A=file {2}\(from \.env:1\)\n {2}SET {3}API_KEY=\*\*\* /,
      );
      assert.match(await stdout("--verbose --show-secrets"), /API_KEY=hidden/);
      assert.match(
        await stdout("explain A"),
        /^A=config\n.*\.env:1\)\n.*testenv\.toml:3\) {2}<- wins\n {2}HIDE .*\nFiles tried:/,
      );
      assert.deepEqual(JSON.parse(await stdout("export --format json --profile ci")), {
        A: "ci",
        API_KEY: "hidden",
        GONE: null,
      });
    });

    test("--help fits a screen, and --version is the package's", async () => {
      const lines = (await stdout("--help")).trimEnd().split("\n");
      assert.ok(lines.length < 24 && lines.every((line) => line.length <= 80));
      assert.equal(await stdout("--version"), `${manifest.version}\n`);
    });

    test("bad usage exits 2 with the nearest right word", async () => {
      const rows = {
        "--verbos": "--verbose",
        "--envfiles=x": "--envfile",
        "-strict": "--strict",
        "exprot": "export",
        "export --format jsno": "json",
      };
      for (const [args, meant] of Object.entries(rows)) {
        const { code, stderr } = await run(args);
        assert.deepEqual([code, stderr.includes(`Did you mean "${meant}"?`)], [2, true], stderr);
      }
      for (
        const args of ["--config", "--profile --verbose", "explain", "export", "init x", "--strict --", "--verbose=1"]
      ) assert.equal((await run(args)).code, 2, args);
    });

    test("a bad config exits 1, as does a warning with --strict, and the command does not run", async () => {
      made.write("noisy.env", "oops");
      for (const args of ["--profile nope", "--strict --envfile noisy.env"]) {
        const { code, stdout } = await run(`${args} -- echo ran`);
        assert.deepEqual([code, stdout], [1, ""]);
      }
    });

    test("runs a command with no shell, and passes on its ending", async () => {
      assert.equal(
        await stdout(`-- sh -c 'echo "$A $GONE$LOCAL$0"' '$(x) --verbose'`, { env: { GONE: "1" } }),
        "config $(x) --verbose\n",
      );
      assert.equal((await run("-- sh -c 'exit 7'")).code, 7);
      assert.equal((await run("-- sh -c 'kill -TERM $$'; exit $?")).code, 143);
      assert.equal((await run("-- no-such-command")).code, 127);
      assert.equal((await run("-- ./testenv.toml")).code, 126);
    });

    for (const signal of ["TERM", "INT", "HUP"]) {
      test(`passes on SIG${signal}`, async () => {
        const { child, ended } = made.start(
          `exec ${
            command(
              `-- node -e 'process.on("SIG${signal}", () => process.exit(9)); console.log(); setTimeout(() => {}, 9000)'`,
            )
          }`,
        );
        await once(child.stdout, "data");
        child.kill(`SIG${signal}`);
        assert.equal((await ended).code, 9);
      });
    }

    test("finds a command in node_modules/.bin", async () => {
      const local = project({ ...FILES, "node_modules/.bin/local-tool": "#!/bin/sh\necho $A" });
      fs.chmodSync(path.join(local.root, "node_modules/.bin/local-tool"), 0o755);
      assert.equal((await local.ok(command("-- local-tool"))).stdout, "config\n");
    });

    test("paths among the arguments start the search", async () => {
      const rows = {
        "sub/deep/a.js sub/b.js": "sub",
        "sub/b.js .env": "config",
        "/tmp sub missing": "sub",
        "../node_modules": "config",
      };
      for (const [paths, value] of Object.entries(rows)) {
        assert.equal(await stdout(`-- sh -c 'echo $A' sh ${paths}`), `${value}\n`);
      }
    });

    test("its flags hold for a setup inside, and the report is printed once", async () => {
      const { stdout, stderr } = await made.ok(
        command(
          "--verbose --profile ci --config testenv.toml -- sh -c 'cd sub; node --import @testenv/core/setup -p process.env.A'",
        ),
      );
      assert.deepEqual([stdout, stderr.match(/^testenv:/gm).length], ["ci\n", 1]);
    });

    test("a closed pipe prints no stack", async () => {
      made.write("many.env", Array.from({ length: 5000 }, (_, at) => `V${at}=${"x".repeat(50)}`).join("\n"));
      const { stdout, stderr } = await run("--verbose --envfile many.env | head -1");
      assert.deepEqual([stdout, stderr], ["testenv:\n", ""]);
    });
  });
}

test("under Deno each command needs only its own permissions", async () => {
  const made = project(FILES);
  const deno = (flags, args) => `deno run ${flags} jsr:@testenv/cli ${args}`;
  await made.ok(deno("", "--help"));
  await made.ok(deno("--allow-env --allow-read=.", "--verbose"));
  await made.ok(deno("--allow-env='A,API_KEY,GONE,TESTENV_*' --allow-read=. --allow-run=true", "-- true"));
  assertStopped(await made.run(deno("--allow-env --allow-read=.", "-- true")), "--allow-run");
  assertStopped(await made.run(deno("--allow-read=.", "")), "--allow-env");
  await project({ "deno.json": FILES["deno.json"] }).ok(deno("--allow-read=. --allow-write=.", "init"));
});

test("the -- that `bun run` and `bunx` take for their own is not missed", async () => {
  const made = project(FILES);
  for (const launcher of ["bun run", "bun --bun run", "bunx", "bunx --bun"]) {
    assert.equal((await made.ok(`${launcher} testenv -- printenv A`)).stdout, "config\n");
    assert.equal((await made.run(`${launcher} testenv exprot`)).code, 2);
  }
});

test("--set is a last layer, which templates, guards and any setup inside follow", async () => {
  const config =
    'HOST = "localhost"\nURL = { value = "pg://{HOST}", transform = true, hosts = ["localhost", "db"] }\n"A*" = { unset = true }';
  const made = project({ "testenv.toml": config, "sub/testenv.toml": config.replace("pg:", "my:") });
  const inside =
    "node --import @testenv/core/setup -p 'process.env.URL + process.env.API_KEY + /made-up/.test(process.env.TESTENV_STATE)'";
  const { stdout } = await made.ok(
    `testenv --set HOST=x --set HOST=db --set 'API_KEY=={made-up}' -- sh -c "${inside}; cd sub; ${inside}"`,
  );
  assert.equal(stdout, "pg://db={made-up}false\nmy://db={made-up}false\n");
  assert.match((await made.ok("testenv --set HOST=db --verbose")).stdout, /HOST=db {2}\(from <--set>\)/);
  assertStopped(await made.run("testenv --set HOST=live.invalid"), "live.invalid");
  const bad = await made.run("testenv --set made-up");
  assert.deepEqual([bad.code, bad.output.includes("made-up")], [2, false]);
});

test("export --format types declares what the config sets or requires, with no values, on any machine", async () => {
  const made = project({
    "testenv.toml":
      `env_files = ".env"\nNEEDED = { required = true, matches = "sk_*" }\nDIR = { temp_dir = true }\nGONE = { unset = true }
KEPT = { value = "made-up", skip_if_set = true }\n"odd / name" = "made-up"`,
    ".env": "FROM_FILE=made-up\nGONE=1",
    "a.ts": `const { NEEDED, DIR, KEPT, FROM_FILE, GONE } = process.env;
export const all: string[] = [NEEDED, DIR, KEPT, FROM_FILE, process.env["odd / name"]];
// @ts-expect-error it is unset
export const gone: string = GONE;`,
  });
  await made.ok(
    "KEPT=1 testenv export --format types > env.d.ts && tsc --noEmit --strict --skipLibCheck --types node a.ts env.d.ts",
  );
  assert.doesNotMatch(made.read("env.d.ts"), /made-up/);
});

test("--set reaches a template that has no entry of its name before it", async () => {
  const made = project({
    "testenv.toml": 'URL = { value = "h:{PORT:-1}", transform = true }\n"P*T" = { unset = true }',
  });
  assert.equal((await made.ok("testenv --set PORT=2 -- printenv URL PORT")).stdout, "h:2\n2\n");
});

test("a slip in the usage shows no secret, and a bad --json runs nothing", async () => {
  const made = project({ "testenv.toml": "" });
  for (
    const [words, fix] of [["-- KEY=made-up node", "--set"], ["--set KEY made-up", "NAME=VALUE"], [
      "audit --json no/a.json -- echo made-up",
      "no folder",
    ]]
  ) {
    const result = await made.run(`testenv ${words}`);
    assertStopped(result, fix);
    assert.doesNotMatch(result.output, /made-up/);
  }
});
