// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { TestEnvError } from "../base/error.ts";
import { builtin, realProcess } from "./builtin.ts";
import { copyFunctions, type FileSystem } from "./file_system.ts";
import { type Environment, type Host, STDIN } from "./host.ts";
import { isMissing, readAll, unreadable, writeAll } from "./io.ts";
import { afterExitHandlers } from "./node_exit.ts";
import { ENV_OBJECT, environmentOf } from "./process_env.ts";
import { IS_BUN } from "./runtime.ts";
import { hushed } from "./watcher.ts";
import { journaled } from "./worker_memory.ts";

const DESCRIPTORS = { stdin: 0, stdout: 1, stderr: 2 };

/** In a thread on Windows the environment tells upper from lower case, and nothing else there does. */
export function inAnyCase(env: Environment): Environment {
  const spellings = (name: string): string[] => env.names().filter((each) => each.toUpperCase() === name.toUpperCase());
  return {
    ...env,
    get: (name) => env.get(name) ?? env.get(spellings(name)[0] ?? name),
    set(name, value) {
      const known = spellings(name);
      for (const each of known.length > 0 ? known : [name]) env.set(each, value);
    },
  };
}

/** Gives node:fs as it is at the first call, so that a test's later mock of a function is never called. */
function filesOf(real: NodeJS.Process): () => FileSystem {
  let taken: FileSystem | undefined;
  function files(): FileSystem {
    if (taken) return taken;
    const fs = real.getBuiltinModule?.("node:fs") ?? builtin("node:fs");
    taken = copyFunctions(fs);
    return taken;
  }
  // Node has the module ready. Bun takes 3 ms to load it, and a replay does without.
  if (!IS_BUN) files();
  return files;
}

/** Under `node --permission`, a look at a folder that is not allowed throws. */
function mayWrite(real: NodeJS.Process, folder: string): boolean {
  const { permission } = real as Partial<NodeJS.Process>;
  return !permission || (permission.has("fs.write", folder) && permission.has("fs.read", folder));
}

/** The host for Node, and for what follows its interface. */
export function nodeHost(): Host {
  if (!IS_BUN && !process.getBuiltinModule) {
    throw new TestEnvError("Cannot start: testenv needs Node 20.16, 22.3 or later.");
  }
  const real = realProcess();
  const files = filesOf(real);
  // Asking node:worker_threads would cost 3 ms.
  const isThread = Object.hasOwn(real.abort ?? {}, "disabled");
  const env = hushed(environmentOf(process));
  return {
    platform: process.platform,
    pid: process.pid,
    isThread,
    env: isThread && process.platform === "win32" ? inAnyCase(env) : env,
    envObject: ENV_OBJECT,
    outerEnv: real.env === process.env ? undefined : journaled(hushed(environmentOf(real))),
    // Taken now, so that a test's later mock of one is never called.
    cwd: process.cwd,
    exit: process.exit,
    list(folder) {
      try {
        return files().readdirSync(folder);
      } catch {
        return [];
      }
    },
    kind(path) {
      try {
        const info = files().statSync(path, { throwIfNoEntry: false });
        if (!info || info.isDirectory()) return "missing";
        return info.isFile() ? "file" : "stream";
      } catch (error) {
        if (isMissing(error)) return "missing";
        throw unreadable(path, error);
      }
    },
    stamp(path) {
      try {
        const info = files().statSync(path, { throwIfNoEntry: false });
        return info ? `${Math.floor(info.mtimeMs)} ${info.size}` : "";
      } catch {
        return "";
      }
    },
    fileId(path) {
      try {
        const info = files().statSync(path, { throwIfNoEntry: false, bigint: true });
        return info?.ino ? `${info.dev} ${info.ino}` : undefined;
      } catch {
        return undefined;
      }
    },
    read(path, limit) {
      let descriptor = 0;
      try {
        if (path !== STDIN) descriptor = files().openSync(path, "r");
        return readAll((into) => files().readSync(descriptor, into, 0, into.length, null), limit);
      } catch (error) {
        throw unreadable(path, error);
      } finally {
        if (descriptor !== 0) files().closeSync(descriptor);
      }
    },
    isTerminal: (stream) => builtin("node:tty").isatty(DESCRIPTORS[stream]),
    print: (stream, text) => writeAll((bytes) => files().writeSync(DESCRIPTORS[stream], bytes), text),
    onExit: (listener) => afterExitHandlers(real, listener),
    proc(path) {
      try {
        return process.platform === "linux" ? files().readFileSync(`/proc/${path}`, "utf8") : undefined;
      } catch {
        return undefined;
      }
    },
    writable: (folder) => mayWrite(real, folder) ? files() : undefined,
  };
}
