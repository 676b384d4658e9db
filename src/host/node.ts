// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { TestEnvError } from "../base/error.ts";
import { type Environment, type Host, STDIN, undoJournal } from "./host.ts";
import { isMissing, readAll, unreadable, writeAll } from "./io.ts";

const DESCRIPTORS = { stdin: 0, stdout: 1, stderr: 2 };

/** Looks `env` up each time, because tests replace `process.env` whole. */
function environmentOf(owner: NodeJS.Process): Environment {
  return {
    allows: () => true,
    get(name) {
      const value = owner.env[name];
      // "toString" and its like come from the prototype.
      return typeof value === "string" ? value : undefined;
    },
    set(name, value) {
      if (value === undefined) delete owner.env[name];
      else owner.env[name] = value;
    },
    snapshot: () => ({ ...owner.env }),
  };
}

/** The real `process`. Jest gives its sandbox a copy, in a realm that is not Node's own. */
export function realProcess(): NodeJS.Process {
  if (process.getBuiltinModule("node:fs").statSync instanceof globalThis.Function) return process;
  return process.getBuiltinModule("node:vm").runInThisContext("process");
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
  if (!process.getBuiltinModule) throw new TestEnvError("Cannot start: testenv needs Node 20.16, 22.3 or later.");
  const real = realProcess();
  // From the real process, so that a test's mock of node:fs does not reach it.
  const fs = real.getBuiltinModule("node:fs");
  return {
    platform: process.platform,
    pid: process.pid,
    env: environmentOf(process),
    outerEnv: real.env === process.env ? undefined : journaled(environmentOf(real), real),
    cwd: () => process.cwd(),
    list(folder) {
      try {
        return fs.readdirSync(folder);
      } catch {
        return [];
      }
    },
    kind(path) {
      try {
        const info = fs.statSync(path, { throwIfNoEntry: false });
        return info?.isFile() ? "file" : !info || info.isDirectory() ? "missing" : "stream";
      } catch (error) {
        if (isMissing(error)) return "missing";
        throw unreadable(path, error);
      }
    },
    stamp(path) {
      try {
        const info = fs.statSync(path, { throwIfNoEntry: false });
        return info ? `${Math.floor(info.mtimeMs)} ${info.size}` : "";
      } catch {
        return "";
      }
    },
    read(path, limit) {
      let descriptor = 0;
      try {
        if (path !== STDIN) descriptor = fs.openSync(path, "r");
        return readAll((into) => fs.readSync(descriptor, into, 0, into.length, null), limit);
      } catch (error) {
        throw unreadable(path, error);
      } finally {
        if (descriptor !== 0) fs.closeSync(descriptor);
      }
    },
    isTerminal: (stream) => real.getBuiltinModule("node:tty").isatty(DESCRIPTORS[stream]),
    print: (stream, text) => writeAll((bytes) => fs.writeSync(DESCRIPTORS[stream], bytes), text),
    exit: (code) => process.exit(code),
  };
}
