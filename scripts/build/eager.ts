// V8 skims a function when its file loads, and parses it again at the first call. A function in brackets is compiled at
// once, in one pass. So this runs the setup, and puts the functions that it has called in brackets.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import process from "node:process";
import { dist, root } from "./common.ts";

/** As much of V8's report on coverage as is read here. A function's first range is the whole of it. */
interface Script {
  readonly url: string;
  readonly functions: {
    readonly functionName: string;
    readonly ranges: { readonly startOffset: number; readonly endOffset: number; readonly count: number }[];
  }[];
}

interface CalledFunction {
  readonly name: string;
  readonly start: number;
  readonly end: number;
}

const UNDER_NODE = ["node", "--require", "./dist/setup.cjs"];
const WITH_COVERAGE = ["--coverage=coverage", "--coverage-raw-data-only"];

/** For each bundle, a command that uses it as most runs do. `node --test` reports only on its child, which replays. */
const COMMANDS: Record<string, string[]> = {
  "cjs/core.cjs": UNDER_NODE,
  "cjs/replay.cjs": [...UNDER_NODE, "--test"],
  "cjs/replay_audit.cjs": ["node", "./dist/bin.cjs", "audit", "--", ...UNDER_NODE, "--test"],
  "setup.deno.mjs": [
    Deno.execPath(),
    "test",
    "-A",
    "--no-config",
    ...WITH_COVERAGE,
    "--preload",
    "./dist/setup.deno.mjs",
  ],
};

const TEST_FILE = 'import { test } from "node:test";\ntest("a", () => process.env.NAME);\n';

function fillProject(project: string): void {
  fs.cpSync(dist, path.join(project, "dist"), { recursive: true });
  fs.copyFileSync(path.join(root, "scripts/bench/testenv.toml"), path.join(project, "testenv.toml"));
  fs.writeFileSync(path.join(project, ".env.test"), "NAME=value\n");
  fs.writeFileSync(path.join(project, "a.test.mjs"), TEST_FILE);
}

/** Runs the project's test, and tells what was called. */
function coverageOf([program, ...flags]: string[], project: string): Script[] {
  const reports = path.join(project, "coverage");
  fs.rmSync(reports, { recursive: true, force: true });
  const { PATH = "", SystemRoot = "" } = process.env;
  const env = { PATH, SystemRoot, TEMP: project, NODE_V8_COVERAGE: reports, DENO_DIR: path.join(project, "deno") };
  // With node:child_process, Deno would also pass on the rest of this environment.
  const command = new Deno.Command(program, { args: [...flags, "a.test.mjs"], cwd: project, env, clearEnv: true });
  const { success, stderr } = command.outputSync();
  if (!success) throw new Error(`Cannot run the setup with ${program}:\n${new TextDecoder().decode(stderr)}`);

  return fs.readdirSync(reports).flatMap((name) => {
    const report = JSON.parse(fs.readFileSync(path.join(reports, name), "utf8"));
    // Node writes a file for each process, and Deno one for each script.
    return report.result ?? report;
  });
}

/** Where a bundle's declarations begin: after its first line, and for a cutout, inside the function that it exports. */
function startOfBody(code: string): number {
  return /^.*\n(?:module\.exports=\(function\([^)]*\)\{)?/.exec(code)![0].length;
}

/** The declarations at the top level of `code` that were called, in their order. */
function calledAtTopLevel(code: string, { functions }: Script): CalledFunction[] {
  const all = functions.map(({ functionName: name, ranges: [whole] }) => ({ name, ...whole }));
  const inOrder = all.sort((a, b) => a.startOffset - b.startOffset);
  const called: CalledFunction[] = [];
  let endOfOuter = startOfBody(code);
  for (const { name, startOffset: start, endOffset: end, count } of inOrder) {
    if (start < endOfOuter) continue;
    endOfOuter = end;
    if (count > 0 && code.startsWith(`function ${name}(`, start)) called.push({ name, start, end });
  }
  return called;
}

/** In brackets a function is no longer hoisted, so each moves to the top of the body. */
function withBrackets(code: string, called: CalledFunction[]): string {
  const top = startOfBody(code);
  let moved = "";
  let rest = "";
  let copied = top;
  for (const { name, start, end } of called) {
    moved += `var ${name}=(function${code.slice(start + `function ${name}`.length, end)});`;
    rest += code.slice(copied, start);
    copied = end;
  }
  return code.slice(0, top) + moved + rest + code.slice(copied);
}

/** The package is right without this step, so a machine on which it fails gets only a warning. */
export function compileSetupEagerly(): void {
  const project = fs.mkdtempSync(path.join(os.tmpdir(), "testenv-build-"));
  try {
    fillProject(project);
    for (const [bundle, command] of Object.entries(COMMANDS)) {
      const file = path.join(dist, bundle);
      const code = fs.readFileSync(file, "utf8");
      const script = coverageOf(command, project).find(({ url }) => url.endsWith(`/dist/${bundle}`));
      const called = script ? calledAtTopLevel(code, script) : [];
      if (called.length === 0) throw new Error(`Cannot tell which functions of ${bundle} the setup calls.`);
      fs.writeFileSync(file, withBrackets(code, called));
    }
  } catch (error) {
    console.warn(`warning: The setup will start a little more slowly than it could. ${error}`);
  } finally {
    fs.rmSync(project, { recursive: true });
  }
}
