// A host in memory, for fast tests and for the systems that this machine is not.
import assert from "node:assert/strict";
import { loadInto } from "../../src/api/load_env.ts";
import { TestEnvError } from "../../src/base/error.ts";
import { nameKey } from "../../src/host/host.ts";
import { pathsFor } from "../../src/host/paths.ts";
import { createLifecycle } from "../../src/lifecycle/lifecycle.ts";
import { formatReport } from "../../src/report/format_report.ts";
import { startRun } from "../../src/run/run.ts";
import { createContext } from "../../src/runners/adapter.ts";
import { applyConfig } from "../../src/setup/apply_config.ts";

/** `files` are relative to `root`; `{ stream }` is a pipe, and "-" is standard input. */
export function memoryHost(
  files = {},
  { env = {}, platform = "linux", root = platform === "win32" ? "C:\\repo" : "/repo", cwd = ".", pid = 1 } = {},
) {
  const paths = pathsFor(platform), key = nameKey(platform);
  const variables = new Map(Object.entries(env).map(([name, value]) => [key(name), [name, value]]));
  const disk = new Map(
    Object.entries({ ".git/HEAD": "", ...files }).map((
      [name, content],
    ) => [name === "-" ? name : paths.resolve(root, name), content]),
  );
  const host = {
    platform,
    pid,
    reads: [],
    stderr: "",
    env: {
      allows: () => true,
      get: (name) => variables.get(key(name))?.[1],
      set(name, value) {
        if (value === undefined) variables.delete(key(name));
        else variables.set(key(name), [variables.get(key(name))?.[0] ?? name, value]);
      },
      names: () => Array.from(variables.values(), ([name]) => name),
      snapshot: () => Object.fromEntries(variables.values()),
    },
    envObject: { get: () => variables },
    cwd: () => paths.resolve(root, cwd),
    list: (folder) =>
      [...disk.keys()].map((path) => paths.relative(folder, path).split(/[\\/]/)[0]).filter((name) => name !== ".."),
    kind: (path) => !disk.has(path) ? "missing" : disk.get(path).stream === undefined ? "file" : "stream",
    read(path) {
      const content = disk.get(path);
      assert.ok(content.stream === undefined || !host.reads.includes(path), `${path} was read twice`);
      host.reads.push(path);
      return content instanceof Uint8Array ? content : new TextEncoder().encode(content.stream ?? content);
    },
    onExit: () => {},
    proc: () => undefined,
    writable: () => undefined,
    isTerminal: () => false,
    stamp: (path) => JSON.stringify(disk.get(path)?.length) ?? "",
    fileId: (path) => disk.get(path)?.id,
    print: (_, text) => void (host.stderr += text),
    exit: (code) => assert.fail(`exit ${code}`),
  };
  return host;
}

/** Loads a project. A string is its testenv.toml. */
export function load(files, { options = {}, ...machine } = {}) {
  const host = memoryHost(typeof files === "string" ? { "testenv.toml": files } : files, machine);
  const loaded = loadInto(host, options);
  return { ...loaded, host, env: host.env.snapshot(), report: formatReport(loaded) };
}

/** Runs a setup as a test file's own process would. */
export function setUp(files, env, context = {}) {
  const host = memoryHost(files, { env });
  applyConfig(host, createContext(host, { run: startRun(host), searchFolder: "/repo", ...context }));
  return { env: host.env.snapshot(), reads: host.reads, stderr: host.stderr };
}

/** The message of the `TestEnvError` that `run` must throw. */
export function messageOf(run) {
  try {
    run();
  } catch (error) {
    if (!(error instanceof TestEnvError)) throw error;
    return error.message;
  }
  assert.fail("nothing was thrown");
}

export const refusal = (...args) => messageOf(() => load(...args));
export const withDotenv = (text, config = "") => ({ "testenv.toml": `env_files = [".env"]\n${config}`, ".env": text });

/** Runs a setup, and gives the events that its config listens to. `env` stands for `process.env`. */
export function lifecycleOf(files, { env: inherited = {}, servesManyFiles, ...known } = {}) {
  const host = memoryHost(typeof files === "string" ? { "testenv.toml": files } : files, { env: inherited });
  const context = createContext(host, { run: startRun(host), searchFolder: "/repo", ...known });
  const warnings = [];
  const setup = { ...applyConfig(host, context), host, context, servesManyFiles, warn: (text) => warnings.push(text) };
  const env = new Proxy({}, {
    get: (_, name) => host.env.get(name),
    set: (_, name, value) => host.env.set(name, value) ?? true,
    deleteProperty: (_, name) => host.env.set(name, undefined) ?? true,
  });
  return { host, env, warnings, events: createLifecycle(setup, (step) => step()) };
}
