// The packages of the workspace whose root is the current folder.
import { fieldAt } from "@testenv/core/internal";
import { expandGlobs } from "./globs.ts";
import { dataIn, DENO_MANIFESTS, fromHere, isFile, MANIFEST, stringsIn } from "./project.ts";

/** A list at `key`, which can also be inside an object there, at `innerKey`. */
function listIn(file: string, key: string, innerKey: string): string[] {
  const field = fieldAt(dataIn(file), [key]);
  return stringsIn(field?.kind === "table" ? fieldAt(field, [innerKey]) : field);
}

/** The folder of each package but the root. `ofPnpm` are the patterns of pnpm's own file. */
export function workspaceMembers(ofPnpm: readonly string[]): string[] {
  const patterns = [
    ...listIn(MANIFEST, "workspaces", "packages"),
    ...ofPnpm,
    ...DENO_MANIFESTS.flatMap((file) => listIn(file, "workspace", "members")),
    ...stringsIn(fieldAt(dataIn("lerna.json"), ["packages"])),
  ];
  const isPackage = (folder: string): boolean =>
    [MANIFEST, ...DENO_MANIFESTS].some((name) => isFile(fromHere(folder, name)));
  return expandGlobs(patterns, ".").filter((folder) => folder !== "." && isPackage(folder));
}
