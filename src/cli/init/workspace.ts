// The packages of a workspace.
import { fieldAt } from "@testenv/core/internal";
import { path } from "../system.ts";
import { expandGlobs, findFiles } from "./globs.ts";
import { dataIn, DENO_MANIFESTS, fromHere, isFile, MANIFEST, NX_PROJECT, stringsIn } from "./project.ts";
import { at, yamlIn } from "./yaml.ts";

export const PNPM_WORKSPACE = "pnpm-workspace.yaml";

/** A list at `key`, which can also be inside an object there, at `innerKey`. */
function listIn(file: string, key: string, innerKey: string): string[] {
  const field = fieldAt(dataIn(file), [key]);
  return stringsIn(field?.kind === "table" ? fieldAt(field, [innerKey]) : field);
}

export function isPackage(folder: string): boolean {
  return [MANIFEST, ...DENO_MANIFESTS].some((name) => isFile(fromHere(folder, name)));
}

/** A project of Nx needs no package.json, and no pattern has to name it. */
function projectsOfNx(root: string): string[] {
  if (!isFile(fromHere(root, "nx.json"))) return [];
  return findFiles(`**/${NX_PROJECT}`, root, ["dist"]).map((file) => path.posix.dirname(file));
}

/** The folder of each package below `root`, if that is the root of a workspace. */
export function workspaceMembers(root = "."): string[] {
  const inRoot = (name: string): string => fromHere(root, name);
  const ofPnpm = [at(yamlIn(inRoot(PNPM_WORKSPACE)), "packages")].flat().filter((each) => typeof each === "string");
  const patterns = [
    ...listIn(inRoot(MANIFEST), "workspaces", "packages"),
    ...ofPnpm,
    ...DENO_MANIFESTS.flatMap((file) => listIn(inRoot(file), "workspace", "members")),
    ...stringsIn(fieldAt(dataIn(inRoot("lerna.json")), ["packages"])),
  ];
  const members = new Set([...expandGlobs(patterns, root).filter(isPackage), ...projectsOfNx(root)]);
  return [...members].filter((folder) => folder !== root);
}
