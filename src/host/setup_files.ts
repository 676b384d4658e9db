// Which setup files Jest has run in this sandbox. Only the npm package's entry point has the `require` that can tell.
import { sharedState } from "../base/shared_state.ts";

/** As much of `require.cache` as is read here. */
export type ModuleCache = Record<string, { readonly parent?: unknown } | undefined>;

function noted(): { paths?: string[] } {
  return sharedState("setup files", () => ({}));
}

/** A module that no other has required is one that Jest has run itself. */
export function noteSetupFiles(cache: ModuleCache): void {
  noted().paths = Object.keys(cache).filter((path) => !cache[path]?.parent);
}

/** Their paths, up to and including ours, as one text. */
export function setupFilesSoFar(): string {
  return noted().paths?.join("\n") ?? "";
}
