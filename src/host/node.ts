// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { TestEnvError } from "../base/error.ts";
import { sharedState } from "../base/shared_state.ts";
import { builtin, realProcess } from "./builtin.ts";
import { type Environment, type Host, STDIN, undoJournal } from "./host.ts";
import { isMissing, readAll, unreadable, writeAll } from "./io.ts";
import { environmentOf } from "./process_env.ts";
import { hushed } from "./watcher.ts";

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

/** The real environment outlives a sandbox, so each write to it is noted for the next file's setup to take back. */
function journaled(env: Environment, worker: object): Environment {
  const undo = undoJournal(worker);
  return {
    ...env,
    set(name, value) {
      if (!undo.has(name)) undo.set(name, env.get(name));
      env.set(name, value);
    },
  };
}

/** The host for Node, and for what follows its interface. */
export function nodeHost(): Host {
  if (!builtin("node:path")) throw new TestEnvError("Cannot start: testenv needs Node 20.16, 22.3 or later.");
  const real = realProcess();
  // From the real process, so that a test's mock of node:fs does not reach it. Bun takes 3 ms to load it.
  let loaded: typeof import("node:fs") | undefined;
  const files = (): typeof import("node:fs") => loaded ??= real.getBuiltinModule?.("node:fs") ?? builtin("node:fs");
  // Asking node:worker_threads would cost 3 ms.
  const isThread = Object.hasOwn(real.abort ?? {}, "disabled");
  const env = hushed(environmentOf(process));
  return {
    platform: process.platform,
    pid: process.pid,
    isThread,
    env: isThread && process.platform === "win32" ? inAnyCase(env) : env,
    outerEnv: real.env === process.env ? undefined : journaled(hushed(environmentOf(real)), real),
    cwd: () => process.cwd(),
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
        return info?.isFile() ? "file" : !info || info.isDirectory() ? "missing" : "stream";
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
    exit: (code) => process.exit(code),
    onExit(listener) {
      // One listener for all, since Node warns of more than ten.
      const listeners = sharedState<(() => void)[]>("at exit", () => [], real);
      if (listeners.unshift(listener) === 1) real.on("exit", () => listeners.forEach((each) => each()));
    },
    proc(path) {
      try {
        return process.platform === "linux" ? files().readFileSync(`/proc/${path}`, "utf8") : undefined;
      } catch {
        return undefined;
      }
    },
    writable: files,
  };
}
