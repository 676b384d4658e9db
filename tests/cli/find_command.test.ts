import assert from "node:assert/strict";
import { test } from "node:test";
import { findCommand } from "../../src/cli/find_command.ts";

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

test("on Windows a launcher in node_modules/.bin runs through cmd.exe, and its arguments stay text", () => {
  assert.deepEqual(findCommand(["jest", 'a&"b', "%X%\\"], windows), {
    file: "cmd.exe",
    args: [
      "/d",
      "/e:on",
      "/v:off",
      "/s",
      "/c",
      String.raw`""C:\my repo\node_modules\.bin\jest.cmd" "a&""b" "%%cd:~,%X%%cd:~,%\\""`,
    ],
    verbatim: true,
  });
  assert.throws(() => findCommand(["jest", "a\nb"], windows), /line end/);
});

test("on Windows a program runs with no shell", () => {
  for (const name of ["node", "node.exe"]) {
    assert.deepEqual(findCommand([name, "a&b"], windows), { file: "C:\\bin\\node.exe", args: ["a&b"] });
  }
});
