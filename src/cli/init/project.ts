// What the files of a project say. Every path is relative to the current folder.
import { fieldAt, readJson, readToml, REPOSITORY_MARKS, type Tree } from "@testenv/core/internal";
import { kindAt, path, textAt, upwardsFrom } from "../system.ts";

export const PACKAGE = "@testenv/core";
export const MANIFEST = "package.json";
export const NX_PROJECT = "project.json";
export const DENO_MANIFESTS: readonly string[] = ["deno.json", "deno.jsonc"];

export const isFile = (file: string): boolean => kindAt(file) === "file";

export const isData = (file: string): boolean => /\.(jsonc?|toml)$/.test(file);

export const isYaml = (file: string): boolean => /\.ya?ml$/.test(file);

/** A path from the current folder, as a config or a message has it. */
export function fromHere(...parts: string[]): string {
  return path.relative(process.cwd(), path.resolve(...parts)).replaceAll(path.sep, "/") || ".";
}

/** The text of a file, or nothing if it may not be read. */
export function readable(file: string): string {
  try {
    return textAt(file);
  } catch {
    return "";
  }
}

/** The data of a JSON or TOML file, unless it is missing or has a mistake. */
export function dataIn(file: string, text: string = readable(file)): Tree | undefined {
  if (text === "") return undefined;
  const read = file.endsWith(".toml") ? readToml : readJson;
  try {
    return read(text.replace(/^\ufeff/, "").replaceAll("\r\n", "\n"), file);
  } catch {
    return undefined;
  }
}

/** The key of a list's item is its index. */
export function treeAt(tree: Tree | undefined, keys: readonly string[]): Tree | undefined {
  return keys.reduce((outer, key) => outer?.kind === "list" ? outer.items[Number(key)] : fieldAt(outer, [key]), tree);
}

export function stringAt(tree: Tree | undefined, ...keys: string[]): string | undefined {
  const field = treeAt(tree, keys);
  return field?.kind === "string" ? field.text : undefined;
}

export function isTrueAt(tree: Tree | undefined, ...keys: string[]): boolean {
  const field = fieldAt(tree, keys);
  return field?.kind === "boolean" && field.text === "true";
}

/** Every string in a tree, at any depth. */
export function stringsIn(tree: Tree | undefined): string[] {
  if (tree?.kind === "table") return [...tree.fields.values()].flatMap(stringsIn);
  if (tree?.kind === "list") return tree.items.flatMap(stringsIn);
  return tree?.kind === "string" ? [tree.text] : [];
}

/** The package.json and deno.json of a folder that are there and cannot be read. */
export function brokenManifests(folder: string): string[] {
  const files = [MANIFEST, ...DENO_MANIFESTS].map((name) => fromHere(folder, name));
  return files.filter((file) => isFile(file) && !dataIn(file));
}

export function dependsOn(name: string | undefined, folder = "."): boolean {
  const manifest = dataIn(fromHere(folder, MANIFEST));
  return name !== undefined && ["dependencies", "devDependencies"].some((key) => fieldAt(manifest, [key, name]));
}

/** The folders above one, as far as the repository goes. */
export function foldersAbove(folder = "."): string[] {
  const folders = upwardsFrom(path.resolve(folder));
  const isRoot = (each: string): boolean => REPOSITORY_MARKS.some((mark) => kindAt(path.join(each, mark)));
  const root = folders.findIndex(isRoot);
  const last = root < 0 ? folders.indexOf(process.cwd()) : root;
  return folders.slice(1, last + 1);
}

/** The files of these names, here and above as far as the repository goes. The nearest comes first. */
export function nearestFiles(...names: string[]): string[] {
  return [".", ...foldersAbove()].flatMap((folder) => names.map((name) => fromHere(folder, name))).filter(isFile);
}

/** The innermost of `packages` that a file is in. */
export function packageWith(file: string, packages: readonly string[]): string {
  return packages.filter((folder) => file.startsWith(`${folder}/`)).sort().at(-1) ?? ".";
}

/** A file such as `vitest/package.json`, as it is found in a node_modules from `folder`. */
export function inNodeModules(file: string, folder = "."): string | undefined {
  return upwardsFrom(path.resolve(folder)).map((each) => fromHere(each, "node_modules", file)).find(isFile);
}

/** The same, for a file of our own package. */
export function installedFile(name: string, folder = "."): string | undefined {
  return inNodeModules(`${PACKAGE}/${name}`, folder);
}

/** Under Yarn's Plug'n'Play there is no node_modules, and a package finds only its own dependencies. */
export function usesPlugAndPlay(): boolean {
  return upwardsFrom(process.cwd()).some((folder) => isFile(path.join(folder, ".pnp.cjs")));
}

/** Whether a bare import finds the package from `folder`. */
export function isInstalled(folder = "."): boolean {
  if (installedFile(MANIFEST, folder)) return true;
  const isMapped = DENO_MANIFESTS.some((file) => fieldAt(dataIn(file), ["imports", PACKAGE]));
  return isMapped || (usesPlugAndPlay() && dependsOn(PACKAGE, folder));
}

const STRING_OR_COMMENT = /(["'`])(?:\\.|(?!\1).)*\1|\/\/.*|\/\*[^]*?\*\//g;
const YAML_STRING_OR_COMMENT = /(["']).*?\1|#.*/g;

/** Code without its comments, near enough to look for a module's name in it. */
export function codeIn(file: string): string {
  const pattern = isYaml(file) ? YAML_STRING_OR_COMMENT : STRING_OR_COMMENT;
  return readable(file).replace(pattern, (whole, quote?: string) => quote ? whole : "");
}

/** The plain strings in some code. */
export function stringsInCode(code: string): string[] {
  return Array.from(code.matchAll(/(["'`])([^"'`\\\n]*)\1/g), (match) => match[2]);
}

export function isCommonJs(file: string): boolean {
  if (/\.(cjs|m[jt]s)$/.test(file)) return file.endsWith(".cjs");
  const code = codeIn(file);
  if (/\bmodule\.exports\b/.test(code)) return true;
  if (/^\s*(import\s*[\w{*"']|export\s+\w)/m.test(code)) return false;
  if (/\brequire\(/.test(code) || file.endsWith(".cts")) return true;
  const manifest = upwardsFrom(path.resolve(file, "..")).map((folder) => path.join(folder, MANIFEST)).find(isFile);
  return file.endsWith(".js") && stringAt(dataIn(manifest ?? MANIFEST), "type") !== "module";
}
