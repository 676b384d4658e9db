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
  for (let folder = searchFolder; isBelowConfig(folder); folder = dirname(folder)) {
    if (host.list(folder)?.some((name) => MANIFESTS.includes(name))) return folder;
  }
  return configFolder;
}
