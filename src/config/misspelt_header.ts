// A section whose header is nearly ours would be passed over, and the tests would run without it.
import { TestEnvError } from "../base/error.ts";
import { nearest } from "../base/nearest.ts";
import { printable } from "../base/text.ts";
import { countLineEnds } from "../formats/decode.ts";
import type { Tree } from "../formats/tree.ts";
import { type ConfigFormat, PYTEST_KEY } from "./config_format.ts";
import { OPTIONS } from "./layer.ts";

const OWN_NAMES = ["testenv", "pytestenv"];
const PYTESTS_NAMES = ["pytest", "pytestinioptions"];
/** These are one letter from ours, and belong to other tools. */
const OTHERS_NAMES = ["pytestenvx", "pytestvenv", "testvenv"];
const MOST_KEYS = 3;

function isNear(header: string, names: string[]): boolean {
  const letters = header.toLowerCase().replace(/^\s*tools?[.:]|[\s._:-]/g, "");
  if (OTHERS_NAMES.includes(letters)) return false;
  // "jest-env" is no slip of the finger.
  return nearest(letters, names, () => 1)?.[0] === (letters[0] ?? "");
}

function refuse(written: string, meant: string, file: string, line: number): never {
  throw new TestEnvError(
    `Cannot read ${printable(written)}: testenv has no such section in this file. Did you mean ${meant}? ` +
      "Rename it, or name the right config with TESTENV_CONFIG.",
    { file, line },
  );
}

/** Checks the tables of another tool's TOML file. */
export function refuseMisspeltTable(root: Tree, file: string, { places }: ConfigFormat): void {
  const headers = places.map(({ keys }) => keys.join("."));
  const hasLines = places.some(({ dialect }) => dialect === "pytest lines");

  function visit(table: Tree, keys: string[]): void {
    if (table.kind !== "table" || keys.length > MOST_KEYS) return;
    const header = keys.join(".");
    // Below our own table, every key is a variable.
    if (header === headers[0]) return;
    if (isNear(header, OWN_NAMES)) refuse(`[${header}]`, `[${headers[0]}]`, file, table.line);
    const hasOurKey = hasLines && OPTIONS["pytest lines"].some((key) => table.fields.has(key));
    if (hasOurKey && !headers.includes(header) && isNear(header, PYTESTS_NAMES)) {
      refuse(`[${header}]`, `[${headers.at(-1)}]`, file, table.line);
    }
    for (const [key, field] of table.fields) visit(field, [...keys, key]);
  }

  visit(root, []);
}

function isNearKey(key: string): boolean {
  return key !== "testenv" && isNear(key, ["testenv"]);
}

/** Whether a JSON text is worth parsing for `refuseMisspeltKey`. */
export function mayHaveMisspeltKey(text: string): boolean {
  const keys = Array.from(text.matchAll(/"(t[\w .-]{5,8})"\s*:\s*\{/gi), ([, key]) => key);
  return keys.some(isNearKey);
}

/** Checks the keys at the top of another tool's JSON file. */
export function refuseMisspeltKey(root: Tree, file: string): void {
  if (root.kind !== "table") return;
  for (const [key, field] of root.fields) {
    if (field.kind === "table" && isNearKey(key)) refuse(`"${key}"`, '"testenv"', file, field.line);
  }
}

/** Checks the headers of an INI file. */
export function refuseMisspeltIniHeader(text: string, file: string, { places }: ConfigFormat): void {
  const headers = places.map(({ keys }) => keys[0]);
  // In pytest's files, [testenv] and its like belong to tox.
  const ownNames = headers.includes("testenv") ? OWN_NAMES : ["pytestenv"];
  const found = [...text.matchAll(/^\[([^[\]\n]{1,100})\]/gm)];
  found.forEach(({ 0: written, 1: name, index }, at) => {
    const first = name.trim().split(".")[0];
    if (headers.includes(first)) return;
    const body = text.slice(index, found[at + 1]?.index);
    const isOurs = isNear(name, ownNames) || isNear(first, ownNames);
    if (isOurs || (isNear(name, PYTESTS_NAMES) && PYTEST_KEY.test(body))) {
      refuse(written, `[${headers[0]}]`, file, countLineEnds(text.slice(0, index)) + 1);
    }
  });
}
