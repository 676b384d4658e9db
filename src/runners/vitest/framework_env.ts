// SvelteKit and Astro read `.env` files in Vite's main process, and build modules of their own from what they find. A
// variable that is set there wins over the files. One that is unset does not, and every worker gets the same values.
import type { AppliedState } from "../../apply/state.ts";
import { listNames } from "../../base/text.ts";
import { namesAssignedIn, usualFiles } from "../../host/autoload.ts";
import type { Host } from "../../host/host.ts";
import { pathsFor } from "../../host/paths.ts";

interface Project {
  readonly pluginNames: string[];
  readonly envFolders: string[];
  readonly mode: string;
  /** Whether the config leaves a variable unset, by an entry, a pattern or `inherit`. */
  isRemoved(name: string): boolean;
}

function modulesOf(pluginNames: string[]): string | undefined {
  if (pluginNames.some((name) => name.startsWith("vite-plugin-sveltekit"))) return "SvelteKit's env modules";
  return pluginNames.some((name) => name.startsWith("astro:")) ? "Astro's astro:env modules" : undefined;
}

/** Gives a warning for each way in which a framework's modules differ from the environment of the tests. */
export function frameworkWarnings(host: Host, state: AppliedState, project: Project): string[] {
  const modules = modulesOf(project.pluginNames);
  if (!modules) return [];
  const warnings: string[] = [];

  const paths = pathsFor(host.platform);
  const files = project.envFolders.flatMap((folder) => {
    return usualFiles(project.mode).concat(".env.local").map((file) => paths.resolve(folder, file));
  });
  const inFiles = new Set(files.flatMap((path) => namesAssignedIn(host, path)));
  const stillThere = [...inFiles].filter(project.isRemoved);
  if (stillThere.length > 0) {
    warnings.push(
      `${modules} still have ${listNames(stillThere)} from a .env file, though the config removed that. ` +
        'In the config, give each a value, or set it to "".',
    );
  }

  const withId = state.variables.filter(({ workerIdAt }) => workerIdAt?.length).map(({ name }) => name);
  if (withId.length > 0) {
    warnings.push(`${modules} have the first worker's ${listNames(withId)} in every worker. Use process.env for that.`);
  }
  return warnings;
}
