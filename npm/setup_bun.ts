// The setup for Bun, which can require an ES module. It loads each further part only when it needs that part.
import type { SetupParts } from "../src/runners/parts/types.ts";
import { startSetup } from "../src/runners/start.ts";

function load<T>(name: string): T {
  return (import.meta as ImportMeta & { require(path: string): T }).require(`./esm/${name}.mjs`);
}

function allParts(): SetupParts {
  return load<{ ALL_PARTS: SetupParts }>("core").ALL_PARTS;
}

const parts: SetupParts = {
  loading: () => load("loading"),
  leaks: () => load("leaks"),
  installedRunners: () => allParts().installedRunners(),
  guards: () => allParts().guards(),
  tempDirs: () => allParts().tempDirs(),
  audit: () => load("audit"),
};

export const mochaHooks: object | undefined = startSetup(parts);
