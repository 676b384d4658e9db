import type { Host } from "../host/host.ts";
import { pathsFor } from "../host/paths.ts";

const MANIFESTS = ["package.json", "deno.json", "deno.jsonc"];

/** The nearest folder with a manifest, from where the search began up to the config's folder. Without one, it is that. */
export function packageFolderOf(host: Host, searchFolder: string, configFolder: string): string {
  const { dirname, relative } = pathsFor(host.platform);
  const isBelowConfig = (folder: string): boolean => {
    const path = relative(configFolder, folder);
    return path !== folder && !/^\.\.?([\\/]|$)/.test(path);
  };
  // A project of Nx needs no package.json.
  const isManifest = (name: string): boolean =>
    MANIFESTS.includes(name) || (name === "project.json" && host.list(configFolder)?.includes("nx.json") === true);
  for (let folder = searchFolder; isBelowConfig(folder); folder = dirname(folder)) {
    if (host.list(folder)?.some(isManifest)) return folder;
  }
  return configFolder;
}
