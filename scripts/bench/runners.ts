// The test runners, each wired as its users would wire it.
import path from "node:path";
import {
  BUN,
  DENO,
  DOTENV_FILES,
  type Features,
  type Files,
  makeProject,
  NEWEST_NODE,
  NODE,
  type Row,
  type Runtime,
  testenvFiles,
  time,
} from "./measure.ts";

/** What sets the variables: testenv with its guard off or on, or a peer's module. */
export type Loader = Features | "dotenv/config" | "dotenv-expand/config";

export interface Runner extends Row {
  /** The line that gives a test file its `test`. */
  readonly header: string;
  /** Reads the last of the variables. */
  readonly read?: string;
  /** Finds the number of tests that passed in the output. */
  readonly passed: RegExp;
  /** How to run the tests after loading the module `peer`, or else testenv. */
  wire(parent: string, peer?: string): { command: string[]; files?: Files };
}

const jest: Runner = {
  id: "jest",
  name: `Jest, ${NODE.name}`,
  header: "",
  passed: /Tests: +(\d+) passed/,
  wire: (parent, peer) => ({
    command: [...NODE.run, path.join(parent, "node_modules/.bin/jest")],
    files: {
      "package.json": "{}",
      "jest.config.cjs": peer
        ? `module.exports = { cacheDirectory: ".cache", setupFiles: ["${peer}"] };`
        : 'module.exports = require("@testenv/core/jest").withTestenv({ cacheDirectory: ".cache" });',
    },
  }),
};

const vitest: Runner = {
  id: "vitest",
  name: `Vitest, ${NODE.name}`,
  header: 'import { test } from "vitest";',
  passed: /Tests +(\d+) passed/,
  wire: (parent, peer) => ({
    command: [...NODE.run, path.join(parent, "node_modules/.bin/vitest"), "run"],
    files: {
      "vitest.config.mjs": peer
        ? `export default { test: { setupFiles: ["${peer}"] } };`
        : 'import testenv from "@testenv/core/vitest";\nexport default { plugins: [testenv()] };',
    },
  }),
};

const bunTest = (id: string, ...flags: string[]): Runner => ({
  id,
  name: `${["bun test", ...flags].join(" ")}, ${BUN.name}`,
  header: 'import { test } from "bun:test";',
  passed: /^ *(\d+) pass$/m,
  wire: (_, peer = "@testenv/core/preload") => ({ command: [...BUN.run, "test", ...flags, "--preload", peer] }),
});

const nodeTest = ({ id, name, run }: Runtime): Runner => ({
  id,
  name: `node --require --test, ${name}`,
  header: 'import { test } from "node:test";',
  passed: /^# pass (\d+)$/m,
  wire: (_, peer = "@testenv/core/setup") => ({
    command: [...run, "--require", peer, "--test", "--test-reporter=tap"],
  }),
});

const denoTest = (id: string, ...permissions: string[]): Runner => ({
  id,
  name: `deno test ${permissions.join(" ")}, ${DENO.name}`,
  header: "const test = Deno.test;",
  read: 'Deno.env.get("VAR_50")',
  passed: /(\d+) passed/,
  wire: (_, peer = "@testenv/core/setup") => ({
    command: [DENO.run[0], "test", ...permissions, "--no-check", "--preload", `npm:${peer}`],
  }),
});

/** The README's permissions. The leak check starts more slowly with them, and they are too few for the audit. */
export const DENO_WITH_FEW_PERMISSIONS: Runner = denoTest("deno-limited", "--allow-env", "--allow-read=.");

export const RUNNERS: Runner[] = [
  jest,
  vitest,
  bunTest(BUN.id, "--isolate"),
  bunTest("bun-plain"),
  nodeTest(NODE),
  nodeTest(NEWEST_NODE),
  denoTest(DENO.id, "-A"),
];

/** Writes a suite whose every test fails unless the values were set. The job runs it, and gives the wall time. */
export function suiteJob(
  parent: string,
  runner: Runner,
  loader: Loader,
  size: { files: number; testsInEach: number; readsInEach?: number },
  wrapper: string[] = [],
): () => number[] {
  const text = `${runner.header}
for (let at = 0; at < ${size.testsInEach}; at++) test("t" + at, () => {
  for (let read = 0; read < ${size.readsInEach ?? 1}; read++) {
    if (${runner.read ?? "process.env.VAR_50"} !== "value_50") throw new Error("the values were not set");
  }
});
`;
  const isPeer = typeof loader === "string";
  const { command, files } = runner.wire(parent, isPeer ? loader : undefined);
  const folder = makeProject(parent, {
    ...isPeer ? DOTENV_FILES : testenvFiles(loader),
    ...files,
    ...Object.fromEntries(Array.from({ length: size.files }, (_, at) => [`${at}.test.js`, text])),
  });
  return () => {
    const { stdout, stderr, ms } = time([...wrapper, ...command], folder);
    if (Number(runner.passed.exec(stdout + stderr)?.[1]) !== size.files * size.testsInEach) {
      throw new Error(`${runner.name} did not run every test:\n${stdout}${stderr}`);
    }
    return [ms];
  };
}
