import { currentHost } from "../host/current.ts";
import { pathsFor } from "../host/paths.ts";
import type { Note } from "../once/note.ts";
import { runSetup } from "./run_setup.ts";
import { type Place, SETUP } from "./runner.ts";

/** Applies the config in a runner's main process, whose time zone and environment its workers start with. */
export function applyInMainProcess(root: string | undefined, place: Place): Note {
  return runSetup(currentHost(), { ...place, searchesAgain: true }, root)!;
}

/** The path of the setup, for the plugin at `url`. `ending` picks one of the npm package's two builds. */
export function setupBeside(url: string, ending: ".mjs" | ".cjs"): string {
  if (!url.startsWith("file:")) return SETUP;
  const paths = pathsFor(currentHost().platform);
  return paths.resolve(paths.fromFileUrl(url), url.endsWith(".ts") ? "../../setup.ts" : `../setup${ending}`);
}
