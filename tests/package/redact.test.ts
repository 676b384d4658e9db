import assert from "node:assert/strict";
import { once } from "node:events";
import process from "node:process";
import { describe, test } from "node:test";
import { checkout } from "../../scripts/packed.ts";
import { project } from "../support/project.ts";

const FILES = {
  "deno.json": JSON.stringify({ links: [checkout] }),
  "testenv.toml":
    'API_KEY = "madeUp-set"\nDB = "pg://u:madeUp%21pw@h"\nOLD_TOKEN = { unset = true }\nPIN = { secret = true }\nA_KEY = "short"',
};
const WAYS = {
  Node: "testenv",
  Bun: "bun ../node_modules/.bin/testenv",
  Deno: "deno run --allow-env --allow-read --allow-run jsr:@testenv/cli",
};

for (const [way, cli] of Object.entries(WAYS)) {
  describe(`--redact under ${way}`, () => {
    const made = project(FILES);
    const line = (script) => `${cli} --redact -- sh -c '${script}'`;
    const run = (script, after = "", env = {}) => made.run(line(script) + after, { env, timeout: 20_000 });

    test("masks both streams, and keeps the exit code", async () => {
      const { stdout, stderr, code } = await run(
        'printf madeUp-; sleep 0.1; echo set $PIN madeUp-old $A_KEY; printf %s "$DB madeUp!pw made" >&2; exit 3',
        "",
        { OLD_TOKEN: "madeUp-old", PIN: "madeUp-pin" },
      );
      assert.deepEqual([stdout, stderr, code], ["*** *** *** short\n", "*** *** made", 3]);
    });

    test("loses nothing to a slow reader", async () => {
      assert.equal(Number((await run("head -c 300000 /dev/zero", " | (sleep 1; wc -c)")).stdout), 300000);
    });

    test("does not wait for a process that keeps the pipe", async () => {
      assert.equal((await run("(while echo . >&2; do sleep 0.05; done) & echo done")).stdout, "done\n");
    });

    test("ends without a stack when nobody reads", async () => {
      const { stdout, stderr } = await run("yes 2>&-", " | head -1");
      assert.deepEqual([stdout, stderr], ["y\n", ""]);
    });

    test("passes a signal on, and ends by it", async () => {
      const { child, ended } = made.start(`exec ${line("echo ready; exec sleep 30")}`, { timeout: 20_000 });
      await once(child.stdout, "data");
      child.kill("SIGTERM");
      assert.equal((await ended).signal, "SIGTERM");
    });

    test("keeps colour at a terminal", { skip: process.platform !== "linux" }, async () => {
      made.write("colour.sh", line('echo "colour=$FORCE_COLOR."'));
      const atTerminal = (NO_COLOR) => made.ok('script -qec "sh colour.sh" /dev/null', { env: { NO_COLOR } });
      assert.match((await atTerminal(undefined)).stdout, /colour=1\./);
      assert.match((await atTerminal("1")).stdout, /colour=\./);
    });

    test("needs a command that exists", async () => {
      assert.equal((await made.run(`${cli} --redact`)).code, 2);
      assert.equal((await made.run(`${cli} --redact -- no-such-command`)).code, 127);
    });
  });
}
