// `Bun.env` cannot be replaced and takes no accessor. A prototype sees the names that it lacks, and the project's source
// shows those that it has.
import { readText } from "../../host/autoload.ts";
import { builtin } from "../../host/builtin.ts";
import type { Host } from "../../host/host.ts";
import { watching } from "../../host/watcher.ts";
import type { Recording } from "./recorder.ts";

declare const Bun: { readonly env: Record<string, string | undefined>; readonly version: string };

const USE = /\bBun\.env(?:\??\.(\w+)(?!\w|\s*=[^=])|\[["'`](\w+)["'`]\](?!\s*=[^=]))|\{([^{}]*)\}\s*=\s*Bun\.env\b/g;

export function watchMissingNames(): void {
  const { env } = Bun,
    prototype: object = new Proxy({}, {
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

/** Logs each use of a name that is set, in the project's files that have loaded. */
export function logWrittenUses(host: Host, { config, log }: Recording, isSetAtStart: (name: string) => boolean): void {
  const loaded = Object.keys(builtin("node:module").createRequire(`${host.cwd()}/`).cache);
  for (const file of loaded.filter((each) => !each.includes("node_modules"))) {
    let text = readText(host, file) ?? "";
    // In these versions the two are one object.
    if (/^1\.[234]\./.test(Bun.version)) text = text.replaceAll("import.meta.env", "Bun.env");
    for (const { 1: member, 2: quoted, 3: pattern, index } of text.includes("Bun.env") ? text.matchAll(USE) : []) {
      const before = text.slice(0, index).split("\n");
      if (/^\s*(\/\/|\/?\*)/.test(before.at(-1)!)) continue;
      for (const name of pattern?.match(/(?<=^\s*|,\s*)\w+/g) ?? [member ?? quoted]) {
        if (!isSetAtStart(name)) continue;
        log({ kind: "read", config, name, by: "project", source: "setup", place: { file, line: before.length } });
      }
    }
  }
}
