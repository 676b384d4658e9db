// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { TestEnvError } from "../base/error.ts";
import { printable, quote } from "../base/text.ts";
import { builtin } from "./builtin.ts";
import { type Environment, type Host, STDIN } from "./host.ts";
import { isMissing, readAll, sleep, unreadable, writeAll } from "./io.ts";
import { environmentOf } from "./process_env.ts";
import { hushed } from "./watcher.ts";

const isRefusal = (error: unknown): boolean => (error as Error).name === "NotCapable";

const isGranted = (what: Deno.PermissionDescriptor): boolean => Deno.permissions.querySync(what).state === "granted";

function envRefusal(name?: string): TestEnvError {
  const flag = name === undefined
    ? ""
    : `, or add ${name.startsWith("TESTENV_") ? "TESTENV_*" : printable(name)} to its list`;
  const what = name === undefined ? "the whole environment, which patterns, inherit and leaks need" : quote(name);
  return new TestEnvError(`Cannot use ${what}: Deno does not allow it. Pass --allow-env${flag}, and no --ignore-env.`);
}

function denoEnvironment(): Environment {
  const query = (variable?: string): Deno.PermissionStatus => Deno.permissions.querySync({ name: "env", variable });
  let allowsAll = false;
  const allows = (name?: string): boolean => {
    if (!allowsAll) {
      const status = query();
      allowsAll = status.state === "granted" && !status.partial;
    }
    return allowsAll || (name !== undefined && query(name).state === "granted");
  };

  function guarded<T>(name: string | undefined, use: () => T): T {
    // Under --ignore-env nothing throws: reads find nothing and writes are lost. Only the query tells.
    if (!allows(name) && query(name).state === "denied") throw envRefusal(name);
    try {
      return use();
    } catch (error) {
      throw isRefusal(error) ? envRefusal(name) : error;
    }
  }

  return {
    allows,
    get: (name) => guarded(name, () => Deno.env.get(name)),
    set: (name, value) => guarded(name, () => value === undefined ? Deno.env.delete(name) : Deno.env.set(name, value)),
    names: () => guarded(undefined, () => Object.keys(Deno.env.toObject())),
    snapshot: () => guarded(undefined, () => Deno.env.toObject()),
  };
}

function fileError(path: string, error: unknown): TestEnvError {
  if (!isRefusal(error)) return unreadable(path, error);
  const flag = (error as Error).message.includes("--allow-all") ? "--allow-all" : `--allow-read=${printable(path)}`;
  return new TestEnvError(`Cannot read ${printable(path)}: Deno does not allow it. Pass ${flag}.`);
}

/** Uses only `Deno.*`, because loading Node's modules would double Deno's start-up. */
export function denoHost(): Host {
  const readPermission = (path: string): string => Deno.permissions.querySync({ name: "read", path }).state;
  return {
    platform: Deno.build.os === "windows" ? "win32" : Deno.build.os,
    pid: Deno.pid,
    env: hushed(denoEnvironment()),
    // Through a getter, because the first use of `process` takes Deno 25 ms.
    processEnv: hushed(environmentOf({
      get env() {
        return process.env;
      },
    })),
    cwd: () => Deno.cwd(),
    list(folder) {
      if (readPermission(folder) !== "granted") return undefined;
      try {
        return Array.from(Deno.readDirSync(folder), (entry) => entry.name);
      } catch (error) {
        return isRefusal(error) ? undefined : [];
      }
    },
    kind(path) {
      try {
        const info = Deno.statSync(path);
        return info.isFile ? "file" : info.isDirectory ? "missing" : "stream";
      } catch (error) {
        if (!isMissing(error)) throw fileError(path, error);
        // --ignore-read makes a file look missing.
        if (readPermission(path) === "denied") throw fileError(path, new Deno.errors.NotCapable());
        return "missing";
      }
    },
    stamp(path) {
      try {
        const info = readPermission(path) === "granted" && Deno.statSync(path);
        return info ? `${info.mtime?.getTime()} ${info.size}` : "";
      } catch {
        return "";
      }
    },
    read(path, limit) {
      let file: Deno.FsFile | undefined;
      try {
        const source = path === STDIN ? Deno.stdin : file = Deno.openSync(path);
        return readAll((into) => source.readSync(into) ?? 0, limit);
      } catch (error) {
        throw fileError(path, error);
      } finally {
        file?.close();
      }
    },
    isTerminal: (stream) => Deno[stream].isTerminal(),
    print: (stream, text) => writeAll((bytes) => Deno[stream].writeSync(bytes), text),
    exit(code) {
      // Deno 2.4 and 2.5 pass on a test's output from another thread, and lose what has not arrived.
      if (/^2\.[0-5]\./.test(Deno.version.deno)) sleep(250);
      Deno.exit(code);
    },
    onExit: (listener) => addEventListener("unload", listener),
    proc(path) {
      try {
        // /proc needs --allow-all, which cannot be asked about.
        const allowsAll = (["ffi", "run", "sys", "net", "write", "read"] as const).every((name) => isGranted({ name }));
        return allowsAll ? Deno.readTextFileSync(`/proc/${path}`) : undefined;
      } catch {
        return undefined;
      }
    },
    writable: (path) =>
      isGranted({ name: "write", path }) && isGranted({ name: "read", path }) ? builtin("node:fs") : undefined,
  };
}
