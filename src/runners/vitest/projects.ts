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

interface Server {
  readonly config: { readonly server: { readonly fs: { readonly allow: string[] } } };
}

interface Project {
  readonly config: {
    readonly name?: string;
    readonly setupFiles: string[];
    readonly browser?: { readonly enabled?: boolean };
    readonly sequence: { sequencer: new (vitest: Vitest) => object };
  };
  readonly vite?: Server;
  /** Its name before Vitest 3. */
  readonly server?: Server;
  readonly vitest?: Vitest;
  provide(key: string, value: unknown): void;
}

interface Vitest {
  readonly projects: Project[];
}

function addSetupToProjects({ projects }: Vitest): void {
  const setup = setupPath();
  for (const project of projects) {
    const { name = "", setupFiles, browser } = project.config;
    if (browser?.enabled || setupFiles.includes(setup)) continue;
    if (REMOTE_START) {
      throw new TestEnvError(`testenv: Cannot set up the project ${quote(name)}. Add testenv() to its plugins.`);
    }
    setupFiles.unshift(setup);
    (project.vite ?? project.server)?.config.server.fs.allow.push(setup);
    // It would inherit what the root's plugin knows of the root's own options.
    project.provide("testenv", null);
  }
}

function globalSetup({ vitest, config: { sequence } }: Project): void {
  if (vitest) return addSetupToProjects(vitest);
  // Before Vitest 3, a global setup is not told of the projects. The sequencer is, before any test runs.
  sequence.sequencer = class extends sequence.sequencer {
    constructor(vitest: Vitest) {
      super(vitest);
      addSetupToProjects(vitest);
    }
  };
}

function hasProjects({ projects, workspace }: ProjectOptions, root: string): boolean {
  const host = currentHost();
  const names = host.list(pathsFor(host.platform).resolve(host.cwd(), root)) ?? [];
  return Boolean(projects ?? workspace) || names.some((name) => /^vitest\.(workspace|projects)\./.test(name));
}

/** No hook of the root's plugins is told of the projects, but its global setup is. */
export function reachProjects(test: ProjectOptions, root = "."): void {
  if (!hasProjects(test, root)) return;
  Object.defineProperty(globalThis, Symbol.for(GLOBAL_SETUP), { value: globalSetup, configurable: true });
  test.globalSetup = [...new Set([GLOBAL_SETUP, ...[test.globalSetup ?? []].flat()])];
}
