// Nx loads the env files of the workspace and of the project into each task. Those values are not the shell's.
import { loadedByModules, readText, startedWith } from "../host/autoload.ts";
import { type Autoloaded, type Host, peek } from "../host/host.ts";
import { foldersUpTo, pathsFor } from "../host/paths.ts";
import { statusOf } from "../run/processes.ts";

const TARGET = "NX_TASK_TARGET_TARGET";
const HOLDS_NO_PROJECT = /^\.|^(node_modules|dist|coverage|tmp)$|\.([cm]?[jt]sx?|json|md|s?css|html|ya?ml)$/;
const MOST_FOLDERS = 20_000;

/** `stem` is empty, or a dot and the name of a target or a configuration. */
function spellingsOf(stem: string): string[] {
  return [`.env${stem}`, `.env${stem}.local`, `${stem}.env`, `${stem}.local.env`];
}

/** The names of the files that Nx loads for this task. */
function filesOfTask({ env }: Host): string[] {
  const target = peek(env, TARGET)!;
  const configuration = peek(env, "NX_TASK_TARGET_CONFIGURATION");
  // A target such as test-ci--a.test.ts, which Nx has made for one file, takes the files of test-ci and of test.
  const targets = [target, target.replace(/--.*/, ""), target.replace(/-ci--.*/, "")];
  const configured = configuration ? [configuration, ...targets.map((each) => `${each}.${configuration}`)] : [];
  return ["", ...[...targets, ...configured].map((name) => `.${name}`)].flatMap(spellingsOf);
}

/** Nx's own process is the nearest one above that was started outside any task. Only Linux tells. */
function pidOfNx(host: Host): number {
  let pid = host.pid;
  while (startedWith(host, pid)(TARGET) !== undefined) pid = statusOf(host, pid)?.parentPid ?? 0;
  return pid;
}

/** Whether a project of this name is in `folder`. Its manifest need not have the name. */
function isProjectIn(host: Host, folder: string, name: string): boolean {
  const paths = pathsFor(host.platform);
  const manifests = ["project.json", "package.json"].map((file) => readText(host, paths.resolve(folder, file)));
  if (manifests.every((text) => text === undefined)) return false;
  const names = manifests.flatMap((text) =>
    Array.from(text?.matchAll(/"name"\s*:\s*"([^"]*)"/g) ?? [], (match) => match[1])
  );
  return names.length > 0 ? names.includes(name) : paths.basename(folder) === name;
}

/** A task that runs in the workspace's root is told only its project's name. */
function folderOfProject(host: Host, root: string): string | undefined {
  const name = peek(host.env, "NX_TASK_TARGET_PROJECT") ?? "";
  const { resolve } = pathsFor(host.platform);
  const folders = [root];
  // The loop also visits what it adds, and so the upper folders first.
  for (const folder of folders) {
    if (isProjectIn(host, folder, name)) return folder;
    const names = folders.length < MOST_FOLDERS ? host.list(folder) ?? [] : [];
    folders.push(...names.filter((each) => !HOLDS_NO_PROJECT.test(each)).map((each) => resolve(folder, each)));
  }
  return undefined;
}

function loadedByNx(host: Host, searchFolder: string): [string, Autoloaded][] {
  const paths = pathsFor(host.platform);
  const root = peek(host.env, "NX_WORKSPACE_ROOT") ?? host.cwd();
  const project = host.cwd() === root ? folderOfProject(host, root) : undefined;
  const starts = [project ?? host.cwd(), paths.resolve(host.cwd(), searchFolder)];
  const folders = [root, ...starts.flatMap((start) => [start, ...foldersUpTo(paths, start, root)])];
  const inShell = startedWith(host, pidOfNx(host));
  const files = filesOfTask(host);
  const found = [...loadedByModules(host, folders, (name) => files.includes(name))];
  // A runner sets NODE_ENV by itself.
  const loaded = found.filter(([name, { value }]) =>
    inShell(name) !== value && !(name === "NODE_ENV" && value === "test")
  );
  return loaded.map(([name, each]) => [name, { ...each, isByLauncher: true }]);
}

/** The host, which inside a task of Nx then also knows what that has loaded. */
export function withLoadedByNx(host: Host, searchFolder: string): Host {
  if (!peek(host.env, TARGET) || peek(host.env, "NX_LOAD_DOT_ENV_FILES") === "false") return host;
  const loaded = new Map([...loadedByNx(host, searchFolder), ...host.autoloaded?.() ?? []]);
  return { ...host, autoloaded: () => loaded };
}
