// A project that the root's config lists by its path does not get the root's plugins, and so would miss a config of its own.
import { TestEnvError } from "../../base/error.ts";
import { quote } from "../../base/text.ts";
import { currentHost } from "../../host/current.ts";
import { pathsFor } from "../../host/paths.ts";
import { REMOTE_START } from "../setup_file.ts";
import { GLOBAL_SETUP, setupPath } from "./setup_module.ts";

export interface ProjectOptions {
  projects?: unknown;
  workspace?: unknown;
  globalSetup?: string | string[];
}

/** What a global setup is given. Before Vitest 3, that is no project, and leads to none. */
interface Project {
  readonly name: string;
  readonly config: { readonly setupFiles: string[]; readonly browser?: { readonly enabled?: boolean } };
  readonly vite: { readonly config: { readonly server: { readonly fs: { readonly allow: string[] } } } };
  readonly vitest?: { readonly projects: Project[] };
  provide(key: string, value: unknown): void;
}

function addSetupToProjects({ vitest }: Project): void {
  const setup = setupPath();
  for (const project of vitest?.projects ?? []) {
    const { setupFiles, browser } = project.config;
    if (browser?.enabled || setupFiles.includes(setup)) continue;
    if (REMOTE_START) {
      throw new TestEnvError(
        `testenv: Cannot set up the project ${quote(project.name)}. Add testenv() to its plugins.`,
      );
    }
    setupFiles.unshift(setup);
    project.vite.config.server.fs.allow.push(setup);
    // It would inherit what the root's plugin knows of the root's own options.
    project.provide("testenv", null);
  }
}

function hasProjects({ projects, workspace }: ProjectOptions, root: string): boolean {
  const host = currentHost();
  const names = host.list(pathsFor(host.platform).resolve(host.cwd(), root)) ?? [];
  return Boolean(projects ?? workspace) || names.some((name) => /^vitest\.(workspace|projects)\./.test(name));
}

/** No hook of the root's plugins is told of the projects, but its global setup is. */
export function reachProjects(test: ProjectOptions, root = "."): void {
  if (!hasProjects(test, root)) return;
  Object.defineProperty(globalThis, Symbol.for(GLOBAL_SETUP), { value: addSetupToProjects, configurable: true });
  test.globalSetup = [...new Set([GLOBAL_SETUP, ...[test.globalSetup ?? []].flat()])];
}
