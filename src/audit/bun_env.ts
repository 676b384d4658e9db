// `Bun.env` cannot be replaced and takes no accessor. A prototype sees the names that it lacks, and the source
// shows those that it has.
import { isSecretValue } from "../base/secrets.ts";
import { readText } from "../host/autoload.ts";
import { builtin } from "../host/builtin.ts";
import type { Host } from "../host/host.ts";
import { packageOf } from "../host/paths.ts";
import { type Snapshot, valueIn } from "../host/snapshot.ts";
import { watching } from "../host/watcher.ts";
import type { Recording } from "./recorder.ts";
import { namesInSchemas } from "./schema_reads.ts";

declare const Bun: { readonly env: Record<string, string | undefined>; readonly version: string };

const MEMBER = String
  .raw`\bBun\??\.env(?:\??\.(?<member>\w+)(?!\w|\s*=[^=])|\[["'\x60](?<quoted>\w+)["'\x60]\](?!\s*=[^=]))`;
const DESTRUCTURED = String.raw`\{(?<pattern>[^{}]*)\}\s*=\s*Bun\.env\b`;
/** It is handed on, copied, given another name, or asked for a name in any other way. */
const WHOLE = String
  .raw`\b[Bb]un\s*(?:\??\.env\b|\[["'\x60]env["'\x60]\])(?!(?:\??\.\w+|\[["'\x60]\w+["'\x60]\])\s*=[^=])`;
const BY_NAME = String
  .raw`\{[^{}]*\benv\b[^{}]*\}\s*(?:from\s*["']bun["']|=\s*(?:Bun\b(?!\??\.)|require\(["']bun["']\)))`;

/** Wherever it is installed, and also through a link. */
const IS_TESTENV = /[\\/](@testenv|@jsr[\\/]testenv__core|npm[\\/]dist)[\\/]/;

/** Patches the prototype of `Bun.env`. */
export function watchMissingNames(): void {
  const { env } = Bun;
  const prototype: object = new Proxy({}, {
    get(target, name) {
      if (typeof name === "string") watching.watcher?.read(name);
      return Reflect.get(target, name);
    },
    set(_, name, value) {
      if (typeof name === "string") watching.watcher?.write(name, `${value}`);
      // Bun would ask the prototype again.
      Object.setPrototypeOf(env, null);
      Reflect.set(env, name, value);
      return Reflect.setPrototypeOf(env, prototype);
    },
  });
  Object.setPrototypeOf(env, prototype);
}

/** The uses of `Bun.env` in a file. One with no names takes all of it. */
function usesIn(host: Host, file: string): { names?: string[]; line: number }[] {
  let text = readText(host, file) ?? "";
  // In these versions the two are one object.
  if (/^1\.[234]\./.test(Bun.version)) text = text.replaceAll("import.meta.env", "Bun.env");
  if (!/\bBun\b|["']bun["']/.test(text)) return [];
  return [...text.matchAll(new RegExp(`${MEMBER}|${DESTRUCTURED}|${WHOLE}|${BY_NAME}`, "g"))].flatMap(
    ({ groups, index }) => {
      const linesBefore = text.slice(0, index).split("\n");
      const isInComment = /^\s*(\/\/|\/?\*)/.test(linesBefore.at(-1)!);
      if (isInComment) return [];
      const { member, quoted, pattern } = groups!;
      // The rest of an object has every other name.
      if (pattern?.includes("...")) return [{ line: linesBefore.length }];
      const names = (pattern ?? member ?? quoted)?.match(/(?<=^\s*|,\s*)\w+/g) ?? undefined;
      return [{ names, line: linesBefore.length }];
    },
  );
}

/** Logs each use of a name that was set at the start, in the files that have loaded. */
export function logWrittenUses(host: Host, { config, log }: Recording, atStart: Snapshot): void {
  const loaded = Object.keys(builtin("node:module").createRequire(`${host.cwd()}/`).cache);
  for (const file of loaded.filter((each) => !IS_TESTENV.test(each))) {
    const by = packageOf(file) === undefined ? "project" : "dependency";
    for (const { names, line } of usesIn(host, file)) {
      const use = { config, by, place: { file, line } } as const;
      if (!names) log({ ...use, kind: "unseen", name: "" });
      for (const name of names ?? namesInSchemas(host, file)) {
        const value = valueIn(atStart, name);
        if (value !== undefined) {
          log({ ...use, kind: "read", name, source: "setup", isSecret: isSecretValue(name, value) });
        }
      }
    }
  }
}
