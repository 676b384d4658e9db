// What the files of the project in the current folder say.
import { fieldAt, readJson, readToml, type Tree } from "@testenv/core/internal";
import { fs, kindAt, path, textAt, upwardsFrom } from "../system.ts";
import { RECIPES } from "./recipes.ts";

export const PACKAGE = "@testenv/core";
export const MANIFEST = "package.json";

export const isFile = (file: string): boolean => kindAt(file) === "file";

/** A path from the current folder, as a config or a message has it. */
export const fromHere = (...parts: string[]): string =>
  path.relative(process.cwd(), path.resolve(...parts)).replaceAll(path.sep, "/") || ".";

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
  try {
    return (file.endsWith(".toml") ? readToml : readJson)(text.replace(/^\ufeff/, "").replaceAll("\r\n", "\n"), file);
  } catch {
    return undefined;
  }
}

export function stringAt(tree: Tree | undefined, ...keys: string[]): string | undefined {
  const field = fieldAt(tree, keys);
  return field?.kind === "string" ? field.text : undefined;
}

/** Every string in a tree, at any depth. */
export function stringsIn(tree: Tree | undefined): string[] {
  if (tree?.kind === "table") return [...tree.fields.values()].flatMap(stringsIn);
  return tree?.kind === "list" ? tree.items.flatMap(stringsIn) : tree?.kind === "string" ? [tree.text] : [];
}

export function dependsOn(name: string | undefined): boolean {
  const manifest = dataIn(MANIFEST);
  return !!name && ["dependencies", "devDependencies"].some((key) => fieldAt(manifest, [key, name]));
}

/** The folders above this one, as far as the repository goes. */
export function foldersAbove(): string[] {
  const folders = upwardsFrom(process.cwd());
  const root = folders.findIndex((folder) => [".git", ".hg", ".jj"].some((mark) => kindAt(path.join(folder, mark))));
  return folders.slice(1, root + 1);
}

/** A file of the package, as it is found in a node_modules from `folder`. */
export function installedFile(name: string, folder = "."): string | undefined {
  return upwardsFrom(path.resolve(folder)).map((each) => fromHere(each, "node_modules", PACKAGE, name)).find(isFile);
}

/** Whether a bare import finds the package. With Plug'n'Play or an import map, there is no node_modules. */
export function isInstalled(): boolean {
  const manifests = RECIPES.flatMap(({ runtime }) => runtime?.scriptsKey ? runtime.signs : []);
  return !!installedFile(MANIFEST) || manifests.some((file) => fieldAt(dataIn(file), ["imports", PACKAGE])) ||
    (dependsOn(PACKAGE) && upwardsFrom(process.cwd()).some((folder) => isFile(path.join(folder, ".pnp.cjs"))));
}

/** Code without its comments, near enough to look for a module's name in it. */
export function codeIn(file: string): string {
  const comments = /\.ya?ml$/.test(file) ? /(["']).*?\1|#.*/g : /(["'`])(?:\\.|(?!\1).)*\1|\/\/.*|\/\*[^]*?\*\//g;
  return readable(file).replace(comments, (whole, quote?: string) => quote ? whole : "");
}

export function isCommonJs(file: string): boolean {
  const code = codeIn(file);
  if (/\.(cjs|m[jt]s)$/.test(file)) return file.endsWith(".cjs");
  if (/^\s*(import\s*[\w{*"']|export\s+\w)/m.test(code) && !/\bmodule\.exports\b/.test(code)) return false;
  if (/\bmodule\.exports\b|\brequire\(/.test(code) || file.endsWith(".cts")) return true;
  return file.endsWith(".js") && stringAt(dataIn(MANIFEST), "type") !== "module";
}

/** The files below `folder` whose paths fit, outside hidden and installed folders. No link is followed. */
export function filesLike(pattern: RegExp, folder = "."): string[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      if (/^(\.|node_modules$|vendor$)/.test(entry.name)) return [];
      const file = path.posix.join(folder, entry.name);
      return entry.isDirectory() ? filesLike(pattern, file) : pattern.test(file) ? [file] : [];
    }).sort();
  } catch {
    return [];
  }
}
