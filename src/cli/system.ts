import { builtin, currentHost, peek } from "@testenv/core/internal";

// Node's modules are fetched where they are used, so that `testenv -- CMD` loads only what it needs.
export const fs: typeof import("node:fs") = builtin("node:fs");
export const path: typeof import("node:path") = builtin("node:path");

export const onDeno: boolean = "Deno" in globalThis;

function isGranted(permission: Deno.PermissionDescriptor): boolean {
  return !onDeno || Deno.permissions.querySync(permission).state === "granted";
}

/** Asks Deno once for what a command needs, where the core would stop at a folder or ask for each variable in turn. */
export function askFor(what: "env" | "read" | "write"): void {
  if (what === "env" && !isGranted({ name: what, variable: "TESTENV_CONFIG" })) {
    Deno.permissions.requestSync({ name: what });
  }
  if (what !== "env" && !isGranted({ name: what, path: "." })) Deno.permissions.requestSync({ name: what, path: "." });
}

/** Reads a variable that the command can do without. */
export function variable(name: string): string | undefined {
  return peek(currentHost().env, name);
}

/** What is at a path. It never prompts: a path that may not be read has nothing. */
export function kindAt(target: string): "file" | "folder" | undefined {
  if (!isGranted({ name: "read", path: target })) return undefined;
  try {
    const info = fs.statSync(target, { throwIfNoEntry: false });
    return info && (info.isDirectory() ? "folder" : "file");
  } catch {
    return undefined;
  }
}

/** The text of a regular file, or nothing. */
export function textAt(target: string): string {
  return kindAt(target) && fs.statSync(target).isFile() ? fs.readFileSync(target, "utf8") : "";
}

/** A folder and all those above it. */
export function upwardsFrom(folder: string, paths: typeof path = path): string[] {
  const parent = paths.dirname(folder);
  return parent === folder ? [folder] : [folder, ...upwardsFrom(parent, paths)];
}
