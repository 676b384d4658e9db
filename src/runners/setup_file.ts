// Where the setup is, for the wrappers that have to name it in a runner's config.
import { currentHost } from "../host/current.ts";
import { pathsFor } from "../host/paths.ts";

/** This module is beside the setup: as a source file, in JSR's npm layer, and in a bundle of the npm package. */
const OWN_URL = import.meta.url;

/** Only the npm package has the setup as CommonJS. */
export const IS_NPM_PACKAGE: boolean = /\.[cm]js$/.test(OWN_URL);

/** Under Deno, a package from JSR has no files. This is then the address of the module that starts the setup. */
export const REMOTE_START: string | undefined = OWN_URL.startsWith("file:")
  ? undefined
  : new URL("start.ts", OWN_URL).href;

/** The setup's path. `npmEnding` picks one of the npm package's two forms. */
export function setupFile(npmEnding: ".mjs" | ".cjs"): string {
  const paths = pathsFor(currentHost().platform);
  const ownPath = paths.fromFileUrl(OWN_URL);
  const ending = IS_NPM_PACKAGE ? npmEnding : ownPath.slice(ownPath.lastIndexOf("."));
  return paths.resolve(ownPath, `../setup${ending}`);
}
