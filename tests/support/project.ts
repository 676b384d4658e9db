// Throw-away projects beside the installed package, and a way to run real programs in them.
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import process from "node:process";
import { checkout, installPacked, WINDOWS } from "../../scripts/packed.ts";

/** `npm test` installs once for all files. A file that is run by itself installs its own. */
export const home = process.env.PACKED_HOME ?? installPacked();
if (!process.env.PACKED_HOME) process.on("exit", () => fs.rmSync(home, { recursive: true, force: true }));

/** What programs on Windows need even in a bare environment, beyond what Node adds by itself. */
const SYSTEM = Object.fromEntries(
  (WINDOWS ? ["ComSpec", "PATHEXT", "APPDATA", "LOCALAPPDATA", "TMP"] : []).map((name) => [name, process.env[name]]),
);

/** Windows has no process groups. */
function killTree(pid) {
  if (WINDOWS) spawnSync("taskkill", ["/pid", String(pid), "/t", "/f"]);
  else process.kill(-pid, "SIGKILL");
}

/** `set` is "current" for the Node on PATH, "oldest" or "newest". With `undefined` the project is beside no package. */
export function project(files, set = "current") {
  const root = fs.mkdtempSync(path.join(home, set ?? "", "project-"));
  fs.mkdirSync(path.join(root, ".git"));
  const write = (name, content) => {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  const PATH = [
    ...set ? [path.join(home, set, "node_modules/.bin")] : [],
    // Its launcher in .bin starts Node first.
    path.join(checkout, "node_modules/deno"),
    path.join(checkout, "node_modules/.bin"),
    process.env.PATH,
  ].join(path.delimiter);

  /** Starts a line of bash with a bare environment. */
  function start(line, { env = {}, cwd = ".", timeout = 120_000 } = {}) {
    const child = spawn("bash", ["-c", line], {
      cwd: path.join(root, cwd),
      env: { ...SYSTEM, PATH, HOME: os.homedir(), NO_COLOR: "1", DENO_NO_UPDATE_CHECK: "1", ...env },
      stdio: ["ignore", "pipe", "pipe"],
      detached: !WINDOWS,
    });
    let stdout = "", stderr = "";
    child.stdout.setEncoding("utf8").on("data", (text) => stdout += text);
    child.stderr.setEncoding("utf8").on("data", (text) => stderr += text);
    const ended = new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        killTree(child.pid);
        reject(new Error(`${line} hung:\n${stdout}${stderr}`));
      }, timeout);
      child.on("close", (code, signal) => {
        clearTimeout(timer);
        resolve({ code, signal, stdout, stderr, output: stdout + stderr });
      });
    });
    return { child, ended };
  }

  const run = (line, options) => start(line, options).ended;
  return {
    root,
    write,
    start,
    run,
    read: (name) => fs.readFileSync(path.join(root, name), "utf8"),
    async ok(line, options) {
      const result = await run(line, options);
      assert.equal(result.code, 0, `${line}\n${result.output}`);
      return result;
    },
    /** What the tests have passed to `record`, by name. It forgets them, ready for another run. */
    records() {
      const names = fs.readdirSync(root).filter((name) => name.endsWith(".record"));
      return Object.fromEntries(names.map((name) => {
        const value = JSON.parse(fs.readFileSync(path.join(root, name), "utf8"));
        fs.rmSync(path.join(root, name));
        return [name.slice(0, -".record".length), value];
      }));
    },
  };
}

/** Our own message, with no stack of ours under it. */
export function assertStopped({ code, output }, ...texts) {
  assert.notEqual(code, 0, output);
  for (const text of texts) assert.ok(output.includes(text), `"${text}" is not in:\n${output}`);
  assert.doesNotMatch(output, /^\W*at .*@testenv/m);
}
