import { TestEnvError } from "../base/error.ts";
import { printable } from "../base/text.ts";
import { builtin } from "./builtin.ts";
import { denoEnvironment, isRefusal, processEnvOnDeno } from "./deno_env.ts";
import { copyFunctions, type FileSystem } from "./file_system.ts";
import { type Host, STDIN } from "./host.ts";
import { isMissing, readAll, sleep, unreadable, writeAll } from "./io.ts";
import { ENV_OBJECT } from "./process_env.ts";
import { hushed } from "./watcher.ts";

const EVERY_PERMISSION = ["ffi", "run", "sys", "net", "write", "read"] as const;

function fileError(path: string, error: unknown): TestEnvError {
  if (!isRefusal(error)) return unreadable(path, error);
  // The files beside it are likely to be needed next.
  const folder = printable(path.replace(/(?<=.)[\\/][^\\/]*$/, ""));
  const flag = (error as Error).message.includes("--allow-all") ? "--allow-all" : `--allow-read=${folder}`;
  return new TestEnvError(`Cannot read ${printable(path)}: Deno does not allow it. Pass ${flag}.`);
}

/** Uses only `Deno.*`, because loading Node's modules would double Deno's start-up. */
export function denoHost(): Host {
  // Taken now, so that a test's later stub of one is never called.
  const { cwd, exit, openSync, readDirSync, readTextFileSync, realPathSync, statSync } = Deno;
  const query = Deno.permissions.querySync.bind(Deno.permissions);
  const listen = addEventListener.bind(globalThis);
  const stopListening = removeEventListener.bind(globalThis);

  const isGranted = (what: Deno.PermissionDescriptor): boolean => query(what).state === "granted";
  const readPermission = (path: string): string => query({ name: "read", path }).state;
  const env = denoEnvironment();
  let files: FileSystem | undefined;
  return {
    platform: Deno.build.os === "windows" ? "win32" : Deno.build.os,
    pid: Deno.pid,
    env: hushed(env),
    processEnv: hushed(processEnvOnDeno(env)),
    envObject: ENV_OBJECT,
    cwd,
    list(folder) {
      if (readPermission(folder) !== "granted") return undefined;
      try {
        return Array.from(readDirSync(folder), (entry) => entry.name);
      } catch (error) {
        return isRefusal(error) ? undefined : [];
      }
    },
    kind(path) {
      try {
        const info = statSync(path);
        if (info.isDirectory) return "missing";
        return info.isFile ? "file" : "stream";
      } catch (error) {
        if (!isMissing(error)) throw fileError(path, error);
        // --ignore-read makes a file look missing.
        if (readPermission(path) === "denied") throw fileError(path, new Deno.errors.NotCapable());
        return "missing";
      }
    },
    stamp(path) {
      try {
        if (readPermission(path) !== "granted") return "";
        const info = statSync(path);
        return `${info.mtime?.getTime()} ${info.size}`;
      } catch {
        return "";
      }
    },
    fileId(path) {
      try {
        const info = readPermission(path) === "granted" ? statSync(path) : undefined;
        // Where a system's numbers are too large to be exact, two files could seem to be one.
        if (info?.ino && Number.isSafeInteger(info.ino)) return `${info.dev} ${info.ino}`;
        return info && realPathSync(path);
      } catch {
        return undefined;
      }
    },
    read(path, limit) {
      let file: Deno.FsFile | undefined;
      try {
        if (path !== STDIN) file = openSync(path);
        const source = file ?? Deno.stdin;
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
      return exit(code);
    },
    onExit(listener) {
      listen("unload", listener);
      // Listeners run in the order in which they were added, so this makes it the last.
      listen("beforeunload", () => {
        stopListening("unload", listener);
        listen("unload", listener);
      });
    },
    proc(path) {
      try {
        // /proc needs --allow-all, which cannot be asked about.
        const allowsAll = EVERY_PERMISSION.every((name) => isGranted({ name }));
        return allowsAll ? readTextFileSync(`/proc/${path}`) : undefined;
      } catch {
        return undefined;
      }
    },
    lock(path) {
      const file = openSync(path);
      file.lockSync(false);
      return () => file.close();
    },
    isUnlocked(path) {
      try {
        const file = openSync(path);
        // Older versions have no way to try.
        const isFree = file.tryLockSync?.(true) === true;
        file.close();
        return isFree;
      } catch {
        return false;
      }
    },
    writable(path) {
      if (!isGranted({ name: "write", path }) || !isGranted({ name: "read", path })) return undefined;
      files ??= copyFunctions(builtin("node:fs"));
      return files;
    },
  };
}
