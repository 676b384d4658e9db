// Jest reads the config of a project that is listed by its path after ours, and takes nothing from the one around it.
// Flags can also replace both lists of setup files.
import { TestEnvError } from "../../base/error.ts";
import { type Handover, HANDOVER_GLOBAL } from "./globals.ts";
import { moduleOfJest } from "./own_modules.ts";

/** A project's config as Jest has resolved it. Only the outer object is frozen. */
interface Project {
  readonly setupFiles: string[];
  readonly setupFilesAfterEnv: readonly string[];
  readonly globals: Record<string, unknown>;
}

interface Runtime {
  createHasteMap(project: Project, ...rest: unknown[]): unknown;
}

const CANNOT_ADD = "testenv: Cannot add the setup to each project in this version of Jest. If the config lists " +
  "projects by their path, move withTestenv into their own configs. Pass only one of --setupFiles and --setupFilesAfterEnv.";

function addSetup(project: Project, setupPath: string, handover: Handover): void {
  if ([...project.setupFiles, ...project.setupFilesAfterEnv].includes(setupPath)) return;
  if (Object.isFrozen(project.setupFiles) || Object.isFrozen(project.globals)) throw new TestEnvError(CANNOT_ADD);
  project.setupFiles.unshift(setupPath);
  project.globals[HANDOVER_GLOBAL] ??= handover;
}

/**
 * Patches `createHasteMap` of jest-runtime, which Jest calls with each project's config before it runs any test. A
 * reporter and a `testSequencer` see those configs too, but a flag or the user's own replaces each without a word. It
 * can go once projects inherit from the root config
 * (https://github.com/jestjs/jest/blob/main/packages/jest-config/src/index.ts).
 */
export function patchProjectConfigs(setupPath: string, handover: Handover): void {
  const exported = moduleOfJest<{ default: Runtime }>("jest-runtime", "@jest/core");
  // Another tool is reading the config.
  if (!exported) return;
  const runtime = exported.default;
  if (!runtime?.createHasteMap) throw new TestEnvError(CANNOT_ADD);
  const { createHasteMap } = runtime;
  runtime.createHasteMap = function (project, ...rest) {
    addSetup(project, setupPath, handover);
    return createHasteMap.call(this, project, ...rest);
  };
}
