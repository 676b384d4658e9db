import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import process from "node:process";
import { test } from "node:test";
import { project } from "../support/project.ts";
import { suite, versionsOf, vitestConfig } from "../support/runners.ts";

for (const name of [...versionsOf("vitest forks"), "vitest threads"]) {
  test(`watch mode runs again after an edit to a config or an env file, and outlives a mistake [${name}]`, async () => {
    // Vitest 2 keeps the workers' first environment, where a secret that the config has replaced is lost.
    const from = name.includes("oldest") ? "FIRST_KEY" : "API_KEY";
    const config = (more) =>
      `env_files = "values"\nAPI_KEY = { value = "{${from}}${more}", transform = true }
PORT = 1
URL = { value = "h:{PORT}", transform = true }`;
    const made = suite(name, {
      ...vitestConfig({ pool: name.includes("threads") ? "threads" : "forks", globalSetup: "./global.mjs" }),
      "global.mjs": 'export default () => { process.env.PORT = "7"; };',
      "testenv.toml": config(1),
      "values": "A=one",
    }, {
      a: 'test("t", () => console.log(process.env.URL === "h:7" && "SAW", process.env.A, process.env.API_KEY, new Date(0).getHours()));',
    });
    const { child, ended } = made.start("exec vitest --watch 2>&1", { env: { [from]: "k", TZ: "UTC" } });
    let output = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => output += text);
    async function shows(text) {
      for (let waited = 0; !new RegExp(`${text}[^]*(Waiting|Watching) for`).test(output); waited++) {
        assert.ok(waited < 600, `${text} is not in:\n${output}`);
        await new Promise((resolve) => setTimeout(resolve, 100));
      }
      output = "";
    }
    try {
      await shows("SAW one k1 0");
      made.write("values", "A=two");
      await shows("SAW two k1 0");
      made.write("testenv.toml", "oops");
      await shows("testenv.toml:1");
      made.write("testenv.toml", `${config(2)}\nTZ = "Asia/Tokyo"`);
      await shows("SAW two k2 9");
    } finally {
      process.kill(-child.pid, "SIGKILL");
      await ended;
    }
  });
}

function findChromium() {
  try {
    return process.env.CHROMIUM ??
      execFileSync("sh", ["-c", "command -v chromium || command -v google-chrome"], { encoding: "utf8" }).trim();
  } catch {
    return undefined;
  }
}

const executablePath = findChromium();
for (const set of ["current", "newest"]) {
  for (const [how, enabled, flag] of [["its config", true, ""], ["a flag", false, "--browser.enabled"]]) {
    test(`browser mode, by ${how}, gets the prefixed values and no other [${set}]`, {
      skip: !executablePath && "there is no Chromium",
    }, async () => {
      const args = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
      ];
      const made = project({
        ".env": "VITE_LIVE=1\nVITE_API=file",
        "testenv.toml":
          'VITE_API = "config"\nPUBLIC_A = "1"\nVITE_LIVE = { unset = true }\nDB_PASSWORD = "not-for-pages"\nleaks = "error"',
        "vitest.config.mjs":
          `import testenv from "@testenv/core/vitest"; import { playwright } from "@vitest/browser-playwright";
const provider = playwright({ launchOptions: ${JSON.stringify({ executablePath, args })} });
export default { plugins: [testenv()], envPrefix: ["VITE_", "PUBLIC_"],
  test: { browser: { enabled: ${enabled}, headless: true, provider, instances: [{ browser: "chromium" }] } } };`,
        "a.test.js": `import { expect, test } from "vitest";
test("t", () => {
  const { VITE_API, PUBLIC_A, VITE_LIVE } = import.meta.env;
  expect([typeof document, VITE_API, PUBLIC_A, VITE_LIVE]).toEqual(["object", "config", "1", undefined]);
  const { config, providedContext } = globalThis.__vitest_worker__;
  const all = JSON.stringify([import.meta.env, config, providedContext, globalThis.__vitest_browser_runner__.providedContext, globalThis.process?.env]);
  expect(all).not.toMatch(/not-for-p[a]ges|TESTENV_|from-the-sh[e]ll/);
});`,
      }, set);
      assert.match((await made.ok(`vitest run ${flag}`, { env: { BASE_URL: "from-the-shell" } })).output, /1 passed/);
    });
  }
}
