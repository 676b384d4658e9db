// Vitest takes a setup file only by its path. Where the package has no files, the plugin serves a module in its place.
import { REMOTE_START, setupFile } from "../setup_file.ts";

const SERVED_PATH = "/@testenv/setup.mjs";

/** What to list in `setupFiles`. Vite wants forward slashes, also on Windows. */
export function setupPath(): string {
  return REMOTE_START ? SERVED_PATH : setupFile(".mjs").replaceAll("\\", "/");
}

/** Vite's hooks for the served module. It makes a call, since Deno runs what it imports only once in a worker. */
export function servingHooks(): object {
  if (!REMOTE_START) return {};
  // Deno lets an npm package, such as Vitest, import no remote address but by way of another module.
  const passOn = encodeURIComponent(`export { startSetup } from ${JSON.stringify(REMOTE_START)};`);
  const code = `import { startSetup } from "data:text/javascript,${passOn}";\nstartSetup();\n`;
  return {
    resolveId: (id: string) => id.endsWith(SERVED_PATH) ? id : undefined,
    load: (id: string) => id.endsWith(SERVED_PATH) ? code : undefined,
  };
}
