import assert from "node:assert/strict";
import { test } from "node:test";
import { parseDotenv } from "../../mod.ts";
import { messageOf } from "../support/memory_host.ts";

const env = { SET: "s", BLANK: "" };

// Text, values, and the warning if there is one.
const ROWS = [
  ["  export\tA = b c  # note", { A: "b c" }],
  ["export=1\nexport export=2\nexport B", { export: "2" }],
  ["export = 1", { export: "1" }],
  ["a.b-c:d=1\n'x y'=2\nÜ=3", { "a.b-c:d": "1", "x y": "2", "Ü": "3" }],
  ["\u00a0A\u00a0=\u00a01\n\ufeffB=2", { A: "1", B: "2" }],
  ["A=\nB= # c\nC=#c\nD=a#b\nE=a\t#b", { A: "", B: "", C: "#c", D: "a#b", E: "a" }],
  [`A="x"#c\nB='y' # 'z'`, { A: "x", B: "y" }],
  [String.raw`A='C:\dir\'` + "\nB='x'", { A: "C:\\dir\\", B: "x" }],
  [String.raw`A='a\' # c`, { A: "a\\" }],
  [String.raw`A='it\'s \'#1\''`, { A: "it's '#1'" }],
  [String.raw`A="\n\r\t\"\'\\\$\a\u0041"`, { A: "\n\r\t\"'\\$\\a\\u0041" }],
  [String.raw`A="C:\\new\\$SET"`, { A: "C:\\new\\s" }],
  ["A=`a\n$SET\\n`\nB=1", { A: "a\n$SET\\n", B: "1" }],
  ["A=$SET/$NOPE/$BLANK/$/$1/$(x)/\\$SET", { A: "s/$NOPE//$/$1/$(x)/$SET" }],
  ["A=${SET:-d}${BLANK:-d}${BLANK-d}${NOPE-d}", { A: "sdd" }],
  ["A=${SET:+x}${BLANK:+y}${BLANK+z}${NOPE+w}", { A: "xz" }],
  ["A=${BLANK?why}${SET:-${NOPE:?unused}}}", { A: "s}" }],
  ['A="${NOPE:-a\\n$SET}"', { A: "a\ns" }],
  ["A='${SET}'\nB=$A\nSET=new\nC=$SET", { A: "${SET}", B: "${SET}", SET: "new", C: "new" }],
  ["A=${toString:-x}$valueOf", { A: "x$valueOf" }],
  ["A=x${NOPE}", { A: "x" }, /^\.env:1: .*"NOPE" is not set/],
  ["DB_PASSWORD=a${hunter}b", { DB_PASSWORD: "ab" }, /^(?!.*hunter).*a name in it/],
  ["A=a${b", { A: "a${b" }, /starts no reference/],
  ["A=${SET:=x}", { A: "${SET:=x}" }, /starts no reference/],
  ["A=${NOPE:-$SET", { A: "${NOPE:-s" }, /starts no reference/],
  [String.raw`A="C:\new"`, { A: "C:\new" }, /single quotes/],
  [String.raw`A="\\server\share"`, { A: "\\server\\share" }, /single quotes/],
  ['A="1\n2"\nKEY:value\nB=2', { A: "1\n2", B: "2" }, /^\.env:3: /],
  ['A: 1\nexport b.c-d:\t"x\ny" # note\nE: \nF: =a=b\nG: $A # c', {
    A: "1",
    "b.c-d": "x\ny",
    E: "",
    F: "=a=b",
    G: "1",
  }],
  ["A:\nB=1", { B: "1" }, /^\.env:1: /],
  ["HEAD=-----BEGIN X-----\nFOOT=-----END X-----", { HEAD: "-----BEGIN X-----", FOOT: "-----END X-----" }],
  ["QUJD+==", {}, /^\.env:1: /],
  ["pg://u:p@h/db?ssl=1", {}, /^\.env:1: /],
  ["A=\u201cx\u201d", { A: "\u201cx\u201d" }, /curly quote/],
];

for (const [text, values, warning] of ROWS) {
  test(`parseDotenv() reads ${JSON.stringify(text)}`, () => {
    const warnings = [];
    assert.deepEqual(parseDotenv(text, { env, onWarning: (each) => warnings.push(each) }), values);
    assert.equal(warnings.length, warning ? 1 : 0, warnings.join("\n"));
    if (warning) assert.match(warnings[0], warning);
  });
}

for (
  const [text, error] of [
    [String.raw`A="C:\hidden\"` + "\nB=1", /^\.env:1:3: .*single quotes/],
    ['A="hidden\nB=2\nC="#fff"', /^\.env:1:3: Cannot read "A": its quote is not closed/],
    ["B=1\nA: `hidden", /^\.env:2:4: /],
    ["A='a'hidden\nB=2", /^\.env:1:3: /],
    ["K=-----BEGIN X-----\nhidden\nQUI=\n-----END X-----\nB=1", /^\.env:1: .*several lines/],
    ["K=-----BEGIN X-----\nProc-Type: 4,ENCRYPTED\n\n  hidden\n  -----END X-----", /^\.env:1: .*several lines/],
    ["\u200bA=hidden", /^\.env:1: Cannot read "A": .*invisible/],
    ["export A+=hidden", /^\.env:1: Cannot read "A": .*no \+=/],
  ]
) {
  test(`parseDotenv() refuses ${JSON.stringify(text)}`, () => {
    const message = messageOf(() => parseDotenv(text));
    assert.match(message, error);
    assert.doesNotMatch(message, /hidden/);
  });
}

test("parseDotenv() takes __proto__ as a name", () => {
  assert.deepEqual(Object.entries(parseDotenv("__proto__=1\nA=$__proto__")), [["__proto__", "1"], ["A", "1"]]);
});

test("parseDotenv() does not see the process's environment", () => {
  assert.deepEqual(parseDotenv("A=$PATH"), { A: "$PATH" });
});

test("parseDotenv() gives the reason of a required reference without expanding it", () => {
  const message = messageOf(() => parseDotenv("T=hidden\nA=${BLANK:?not $T}", { env, file: "ci.env" }));
  assert.equal(message, 'ci.env:2: Cannot expand "A": "BLANK" is not set, or is empty: not {T}');
});
