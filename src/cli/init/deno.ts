// Deno takes the setup with --preload, which needs the package's full address and some permissions.
import { currentHost, fieldAt, inputsOfConfigs } from "@testenv/core/internal";
import { path } from "../system.ts";
import { addToJsonObject } from "./edit_json.ts";
import type { Outcome } from "./outcome.ts";
import {
  dataIn,
  DENO_MANIFESTS,
  fromHere,
  installedFile,
  isFile,
  MANIFEST,
  nearestFiles,
  PACKAGE,
  readable,
  stringAt,
  stringsIn,
} from "./project.ts";
import { DENO, SETUP } from "./recipes.ts";
import type { Start } from "./scripts.ts";
import { valuesOf } from "./shell.ts";
import { writeIfSafe } from "./write_file.ts";

/** The path of the setup in the npm package. Scripts that init has written have it, so it must not change. */
const SETUP_FILE = "npm/dist/setup.deno.mjs";

const manifestFile = (): string => DENO_MANIFESTS.find(isFile) ?? DENO_MANIFESTS[0];

const isPackage = (manifest: string): boolean => stringAt(dataIn(manifest), "name") === PACKAGE;

/** Deno finds no `npm:` name for a dependency on a tarball, a folder or a git URL. */
function isFromOutsideRegistry(): boolean {
  const manifest = dataIn(MANIFEST);
  const source = stringAt(manifest, "devDependencies", PACKAGE) ?? stringAt(manifest, "dependencies", PACKAGE) ?? "";
  return /[:/]/.test(source) && !source.startsWith("npm:");
}

function mappedAddress(): string | undefined {
  return stringAt(dataIn(manifestFile()), "imports", PACKAGE);
}

/** The registry whose name for the package leads to a linked folder. Only the root of a workspace can have links. */
function linkedRegistry(): "jsr" | "npm" | undefined {
  const manifests = nearestFiles(...DENO_MANIFESTS);
  const links = manifests.flatMap((file) =>
    stringsIn(fieldAt(dataIn(file), ["links"])).map((link) => fromHere(file, "..", link))
  );
  if (links.some((folder) => isPackage(fromHere(folder, "deno.json")))) return "jsr";
  return links.some((folder) => isPackage(fromHere(folder, MANIFEST))) ? "npm" : undefined;
}

export const isLinked = (): boolean => linkedRegistry() !== undefined;

/** The registry under whose name Deno finds the package. It gives nothing if only a path leads to it. */
export function registryOfPackage(): "jsr" | "npm" | undefined {
  const manifest = dataIn(manifestFile());
  const mapped = mappedAddress();
  if (mapped) return mapped.startsWith("npm:") ? "npm" : "jsr";
  const linked = linkedRegistry();
  if (linked) return linked;
  if (!installedFile(MANIFEST)) return "jsr";
  if (isFromOutsideRegistry()) return undefined;
  // Otherwise Deno would go to the registry, and pass over what is installed.
  const usesNodeModules = isFile(MANIFEST) && (stringAt(manifest, "nodeModulesDir") ?? "manual") === "manual";
  return usesNodeModules ? "npm" : undefined;
}

function relativeTo(folder: string, target: string): string {
  return path.relative(folder, target).replaceAll(path.sep, "/") || ".";
}

/** What to give --preload in a command that runs in `folder`. */
export function setupAddress(folder: string): string {
  // A lock file knows the package only by the range that deno.json has for it.
  const mapped = mappedAddress();
  if (mapped && /^(jsr|npm):/.test(mapped)) return `${mapped}/setup`;
  const registry = registryOfPackage();
  const file = installedFile(SETUP_FILE);
  if (registry || !file) return `${registry ?? "npm"}:${SETUP}`;
  return relativeTo(folder, file).replace(/^(?!\.\.\/)/, "./");
}

/** The folder that has the current folder's config, and all that it extends or loads. */
function topOfConfig(): string {
  const folders = inputsOfConfigs(currentHost(), ["."]).files.map((file) => relativeTo(".", path.dirname(file)));
  const ups = folders.map((folder) => /^\.\.(\/\.\.)*(?=\/|$)/.exec(folder)?.[0] ?? ".");
  return ups.sort().at(-1) ?? ".";
}

/** The flags that a command lacks for the setup to read the config in the current folder. */
export function missingPermissions({ words, folder }: Pick<Start, "words" | "folder">): string[] {
  const has = (pattern: RegExp): boolean => words.some(({ text }) => pattern.test(text));
  // A set of permissions in deno.json may hold anything.
  if (has(/^(-[A-Z]*A[A-Z]*|--allow-all|-P|--permission-set)(=|$)/)) return [];
  const readPaths = valuesOf(words, ["--allow-read", "-R"]).flatMap((list) => list.split(","));
  const top = topOfConfig();
  const coversRoot = (allowed: string): boolean => !relativeTo(fromHere(folder, allowed), top).startsWith("..");
  const missing: string[] = [];
  if (!has(/^(-[A-Z]*E[A-Z]*|--allow-env)$/)) missing.push("--allow-env");
  if (!has(/^(-[A-Z]*R[A-Z]*|--allow-read)$/) && !readPaths.some(coversRoot)) {
    missing.push(`--allow-read=${relativeTo(folder, top)}`);
  }
  return missing;
}

export function denoCommand(): string {
  return `${DENO.run} ${missingPermissions({ words: [], folder: "." }).join(" ")} --preload ${setupAddress(".")}`;
}

/** For a project that runs `deno test` by hand. deno.json has no other place for a preload than a task. */
export function addTestTask(): Outcome {
  const file = manifestFile();
  const edited = addToJsonObject(readable(file), ["tasks"], "test", JSON.stringify(denoCommand()));
  if (writeIfSafe(file, edited, "w")) {
    return { kind: "wired", tool: DENO.name, place: file, added: 'the task "test", which has --preload' };
  }
  return { kind: "by hand", tool: DENO.name, place: `the tasks in ${file}`, lines: [denoCommand()] };
}
