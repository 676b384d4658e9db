import fs from "node:fs";
import path from "node:path";
import { type Files, makeProject, medians, NODE, type Part, printTable, type Runtime, time } from "./measure.ts";

const PACKAGES = 200;
const SCRIPTS = ["node --test", "jest", "vitest run", "mocha"];
const CONFIGS: Record<string, [file: string, text: string] | undefined> = {
  "jest": ["jest.config.js", 'module.exports = { testEnvironment: "node" };'],
  "vitest run": ["vitest.config.ts", 'import { defineConfig } from "vitest/config";\nexport default defineConfig({});'],
};

function workspaceFiles(): Files {
  const files: Files = { "package.json": JSON.stringify({ workspaces: ["packages/*"] }), ".git/HEAD": "" };
  for (let at = 0; at < PACKAGES; at++) {
    const scripts = { build: "tsc", test: SCRIPTS[at % SCRIPTS.length] };
    files[`packages/p${at}/package.json`] = JSON.stringify({ name: `p${at}`, scripts });
    files[`packages/p${at}/src/a.test.js`] = "";
    files[`packages/p${at}/.env`] = "DATABASE_URL=postgres://localhost/dev";
    const [config, text] = CONFIGS[scripts.test] ?? [];
    if (config) files[`packages/p${at}/${config}`] = text!;
  }
  return files;
}

function measure(parent: string, runtimes: Runtime[], rounds: number): void {
  const command = path.join(parent, "node_modules/.bin/testenv");
  const rows = runtimes.map(({ name, run }) => {
    function initTwice(): number[] {
      const folder = makeProject(parent, workspaceFiles());
      const first = time([...run, command, "init"], folder);
      const second = time([...run, command, "init"], folder);
      fs.rmSync(folder, { recursive: true });
      if (first.stdout.match(/^Wired up/gm)?.length !== PACKAGES) throw new Error(`Not all is wired:\n${first.stdout}`);
      return [first.ms, second.ms];
    }
    return [name, ...medians(rounds, [initTwice])[0]];
  });
  printTable(
    `init in a workspace of ${PACKAGES} packages (ms, median of ${rounds})`,
    ["runtime", "first", "again"],
    rows,
  );
}

export const init: Part<Runtime> = { rows: [NODE], rounds: 5, measure };
