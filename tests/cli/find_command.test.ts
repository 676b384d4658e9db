import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import process from "node:process";
import { test } from "node:test";
import { findCommand } from "../../src/cli/find_command.ts";
import { runToEnd } from "../../src/cli/spawn.ts";

const FILES = [
  "C:\\my repo\\node_modules\\.bin\\jest",
  "C:\\my repo\\node_modules\\.bin\\jest.cmd",
  "C:\\bin\\jest.exe",
  "C:\\bin\\node.exe",
];
const windows = {
  platform: "win32",
  cwd: "C:\\my repo\\api",
  variable: (name) => ({ PATH: '"C:\\bin";', PATHEXT: ".EXE;.CMD" })[name],
  isFile: (file) => FILES.includes(file),
};

/** cross-spawn asks which system it is on only as it loads. */
async function loadCrossSpawnForWindows() {
  const platform = Object.getOwnPropertyDescriptor(process, "platform");
  Object.defineProperty(process, "platform", { value: "win32", configurable: true });
  try {
    await import("cross-spawn");
  } finally {
    Object.defineProperty(process, "platform", platform);
  }
}

/** Starts a launch with a shell script in the place of cmd.exe, and gives the arguments that the script got. */
async function argumentsOfCmd(launch) {
  await loadCrossSpawnForWindows();
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "testenv-cmd-"));
  const cmd = path.join(folder, "cmd");
  fs.writeFileSync(cmd, `#!/bin/sh\nprintf '%s\\n' "$@" > "$0.args"\n`, { mode: 0o755 });
  process.env.comspec = cmd;
  try {
    assert.deepEqual(await runToEnd("jest", launch), { code: 0, signal: null });
    return fs.readFileSync(`${cmd}.args`, "utf8").trimEnd().split("\n");
  } finally {
    delete process.env.comspec;
    fs.rmSync(folder, { recursive: true });
  }
}

test("on Windows a launcher in node_modules/.bin is a batch file, which can take no line end", () => {
  assert.deepEqual(findCommand(["jest", 'a&"b'], windows), {
    file: "C:\\my repo\\node_modules\\.bin\\jest.cmd",
    args: ['a&"b'],
    isBatchFile: true,
  });
  for (const text of ["a\nb", "a\rb"]) assert.throws(() => findCommand(["jest", text], windows), /line end/);
});

const skip = process.platform === "win32" && "the stand-in for cmd.exe is a shell script";
test("a batch file runs through cmd.exe, and its arguments stay text", { skip }, async () => {
  const launch = findCommand(["jest", 'a&"b', "%X%\\"], windows);
  assert.deepEqual(await argumentsOfCmd(launch), [
    "/d",
    "/e:on",
    "/v:off",
    "/s",
    "/c",
    String.raw`""C:\my repo\node_modules\.bin\jest.cmd" "a&""b" "%%cd:~,%X%%cd:~,%\\""`,
  ]);
});

test("on Windows a program runs with no shell", () => {
  for (const name of ["node", "node.exe"]) {
    assert.deepEqual(findCommand([name, "a&b"], windows), { file: "C:\\bin\\node.exe", args: ["a&b"] });
  }
});
