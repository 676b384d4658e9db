// The shield on generated env files, with real files and the real dotenv. Its wrappers go on a copy of node:fs.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import realFs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import process from "node:process";
import fc from "fast-check";
import { planFor } from "../../src/api/plan.ts";
import { mendOtherWrites } from "../../src/shield/program/files.ts";
import { patchNodeFs } from "../../src/shield/program/wrappers.ts";
import { memoryHost } from "./memory_host.ts";

const require = createRequire(import.meta.url);
const dotenv = require("dotenv");
const folder = realFs.realpathSync(realFs.mkdtempSync(path.join(os.tmpdir(), "testenv-shield-")));
process.on("exit", () => realFs.rmSync(folder, { recursive: true, force: true }));
const FILE = path.join(folder, ".env");

const CONFIG =
  'SET = "for tests"\nHARD = "a#b$c"\nEMPTY = ""\nGONE = { unset = true }\n"AWS_*" = { unset = true }\nGUARDED = { not_matches = "*live*" }';
const WANTED = { SET: "for tests", HARD: undefined, EMPTY: "", GONE: undefined, AWS_ID: undefined };
const FREE = ["FREE", "OTHER", "DOTENV_KEY"];

const value = fc.constantFrom(
  ...["live", "dev", "", "a b", "live # note", "é€", '"live"', "'live # kept'", "`live`", '"live\\nline"', "for tests"],
  ...['"live\nOTHER_LINE=inside\nend"', "'live\n\n# inside\n'", '"say \\"live\\"\nover \\"two\\"\n"', "${FREE}/live"],
);
const assignment = fc.tuple(
  fc.constantFrom("", "", "export ", "  "),
  fc.constantFrom(...Object.keys(WANTED), "GUARDED", ...FREE),
  fc.constantFrom("=", "=", " = "),
  value,
).map((parts) => parts.join(""));
const line = fc.oneof({ weight: 5, arbitrary: assignment }, fc.constantFrom("# GONE=comment", "# é", "stray"));

/** The file's lines, and its bytes. */
const envFile = fc.tuple(
  fc.array(line, { minLength: 1, maxLength: 8 }),
  fc.constantFrom("\n", "\r\n", "\r"),
  fc.boolean(),
  fc.constantFrom("utf8", "utf8", "marked", "latin1"),
).map(([lines, end, hasLastEnd, encoding]) => {
  const ended = lines.map((each) => each.replaceAll("\n", end));
  const text = (encoding === "marked" ? "\ufeff" : "") + ended.join(end) + (hasLastEnd ? end : "");
  const toBytes = (some) => Buffer.from(some, encoding === "latin1" ? "latin1" : "utf8");
  return { lines: ended.map(toBytes), bytes: toBytes(text) };
});

/** Loads the config beside the file, and gives node:fs as the tests would then have it. */
function shielded(bytes, config = CONFIG) {
  realFs.writeFileSync(FILE, bytes);
  const host = memoryHost({ "testenv.toml": config, ".env": bytes }, { root: folder, platform: process.platform });
  const { changes, rules: { shield } } = planFor(host, {});
  const env = new Map(changes);
  const fs = { ...realFs, promises: { ...realFs.promises } };
  const state = {
    files: shield?.files ?? [],
    names: new Set([".env"]),
    variables: { deref: () => ({ get: (name) => env.get(name), set: (name, text) => env.set(name, text) }) },
    // With something here, it adds no exit listener.
    served: [{ path: "", file: {}, views: [] }],
    fs: realFs,
    builtin: (name) => name === "node:fs" ? fs : require(name),
  };
  patchNodeFs(state);
  return { fs, env, shield, end: () => mendOtherWrites(state) };
}

const isHidden = (text) => /^\s*(export )?(SET|HARD|EMPTY|GONE|AWS_ID)\b|^\s*(export )?GUARDED\b.*live/s.test(text);

/** Both ways to write: through a wrapper, and through a descriptor, which only the last look sees. */
const writer = fc.constantFrom(
  ({ fs }, data) => fs.writeFileSync(FILE, data),
  ({ end }, data) => {
    const descriptor = realFs.openSync(FILE, "w");
    realFs.writeSync(descriptor, data);
    realFs.closeSync(descriptor);
    end();
  },
);

const serialize = (values) =>
  Object.entries(values).map(([name, text]) => `${name}=${/[\n#]/.test(text) ? `\`${text}\`` : text}`).join("\n");

export const SHIELD_PROPERTIES = {
  "a reader gets the config's values, and every other line as it is": fc.property(envFile, ({ bytes }) => {
    const real = dotenv.parse(bytes);
    const seen = dotenv.parse(shielded(bytes).fs.readFileSync(FILE));
    for (const [name, wanted] of Object.entries(WANTED)) assert.equal(seen[name], name in real ? wanted : undefined);
    for (const name of FREE) assert.equal(seen[name], real[name]);
    assert.doesNotMatch(seen.GUARDED ?? "", /live/);
    if (!real.GUARDED?.includes("live")) assert.equal(seen.GUARDED, real.GUARDED);
    assert.deepEqual(Object.keys(seen).filter((name) => !(name in real)), []);
  }),

  "a file with no conflict is not shielded": fc.property(envFile, ({ bytes }) => {
    assert.equal(
      shielded(bytes, 'UNREAD = "1"\nUNSET = { unset = true }\nURL = { hosts = "localhost" }').shield,
      undefined,
    );
  }),

  "a reader gets what the test has assigned": fc.property(envFile, ({ bytes }) => {
    const { fs, env } = shielded(Buffer.concat([bytes, Buffer.from("\nGONE=live")]));
    env.set("GONE", "own");
    assert.equal(dotenv.parse(fs.readFileSync(FILE, "utf8")).GONE, "own");
  }),

  "a file that is read and written back has its bytes again": fc.property(envFile, writer, ({ bytes }, write) => {
    const run = shielded(bytes);
    const saved = run.fs.readFileSync(FILE);
    run.fs.writeFileSync(FILE, "GONE=own\n");
    assert.equal(run.fs.readFileSync(FILE, "utf8"), "GONE=own\n");
    write(run, saved);
    assert.deepEqual(realFs.readFileSync(FILE), bytes);
    assert.deepEqual(run.fs.readFileSync(FILE), saved);
  }),

  "a file that is parsed, changed and written keeps the change and every hidden line": fc.property(
    envFile,
    writer,
    fc.constantFrom("NEW", "FREE", "SET", "GONE"),
    ({ lines, bytes }, write, changed) => {
      const run = shielded(bytes);
      fc.pre(run.shield !== undefined);
      const before = dotenv.parse(bytes);
      for (const round of ["first", "second"]) {
        const written = serialize({ ...dotenv.parse(run.fs.readFileSync(FILE)), [changed]: round });
        write(run, Buffer.from(written));
        assert.equal(run.fs.readFileSync(FILE, "utf8"), written);

        const onDisk = realFs.readFileSync(FILE);
        const after = dotenv.parse(onDisk);
        assert.equal(after[changed], round);
        for (const name of Object.keys(WANTED).filter((each) => each !== changed)) {
          assert.equal(after[name], before[name]);
        }
        const lost = lines.filter((each) => isHidden(String(each)) && !onDisk.includes(each));
        // A line that has the config's value is not hidden, so the writer may spell it anew.
        assert.deepEqual(lost.map(String).filter((text) => !/(SET ?= ?for tests|EMPTY ?= ?)$/.test(text)), []);
      }
    },
  ),

  "a file that is edited as text keeps its other lines in their order": fc.property(
    envFile,
    writer,
    ({ bytes }, write) => {
      const run = shielded(bytes);
      write(run, Buffer.concat([run.fs.readFileSync(FILE), Buffer.from("\nNEW=1\n")]));
      assert.deepEqual(dotenv.parse(realFs.readFileSync(FILE)), { ...dotenv.parse(bytes), NEW: "1" });
    },
  ),
};
