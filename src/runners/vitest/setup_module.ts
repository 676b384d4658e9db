// Vitest takes a setup file or a global setup only by its path. Where there is no such file, the plugin serves a module.
import { REMOTE_START, setupFile } from "../setup_file.ts";

const SERVED_SETUP = "/@testenv/setup.mjs";

/** Its default export is the function that the plugin has left under this key. */
export const GLOBAL_SETUP = "/@testenv/global-setup.mjs";

/** What to list in `setupFiles`. Vite wants forward slashes, also on Windows. */
export function setupPath(): string {
  return REMOTE_START ? SERVED_SETUP : setupFile(".mjs").replaceAll("\\", "/");
}

function servedCode(id: string): string | undefined {
  if (id.endsWith(GLOBAL_SETUP)) return `export default globalThis[Symbol.for("${GLOBAL_SETUP}")];\n`;
  if (!REMOTE_START || !id.endsWith(SERVED_SETUP)) return undefined;
  // Deno lets an npm package, such as Vitest, import no remote address but by way of another module.
  const passOn = encodeURIComponent(`export { startSetup } from ${JSON.stringify(REMOTE_START)};`);
  // It makes a call, since Deno runs what it imports only once in a worker.
  return `import { startSetup } from "data:text/javascript,${passOn}";\nstartSetup();\n`;
}

/** Vite's hooks for the served modules. With the filter, a newer Vite calls them for no other. */
export const SERVING_HOOKS: object = {
  resolveId: { filter: { id: /@testenv/ }, handler: (id: string) => servedCode(id) && id },
  load: { filter: { id: /@testenv/ }, handler: servedCode },
};
