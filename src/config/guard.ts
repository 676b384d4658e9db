import type { Tree } from "../formats/tree.ts";
import type { Paths } from "../host/paths.ts";
import { originOf, wrongType } from "./fields.ts";
import type { Guard, Section } from "./types.ts";

export const GUARDS = ["hosts", "matches", "not_matches", "differs_from"] as const;

const EXAMPLES: Record<Guard["kind"], string> = {
  hosts: '["localhost", "*.test"]',
  matches: '"sk_test_*"',
  not_matches: '"*prod*"',
  differs_from: '".env"',
};

/** Reads one of an entry's guard keys. */
export function readGuard(name: string, kind: Guard["kind"], tree: Tree, section: Section): Guard {
  const example = EXAMPLES[kind];
  const written = tree.kind === "list" ? tree.items : [tree];
  if (written.length === 0) {
    wrongType(kind, `a list with something in it, as in ${example}, or be left out`, tree, section);
  }
  const items = written.map((item) => {
    if (item.kind !== "string" || item.text === "") {
      wrongType(kind, `text that is not empty, or a list of such, as in ${example}`, item, section);
    }
    // Such an item would never fit, or would seem to check a port.
    if (kind === "hosts" && /[\s/@,]|^(\[.*\]|[^:]*):[^:]*$/.test(item.text)) {
      wrongType(kind, `hosts alone, each its own item and with no scheme or port, as in ${example}`, item, section);
    }
    return item.text;
  });
  return { name, kind, items, root: section.root, origin: originOf(tree, section) };
}

/** A `differs_from` guard whose files are looked for in each of `folders` too. Any other guard stays as it is. */
export function alsoLookingIn(folders: readonly string[], guard: Guard, paths: Paths): Guard {
  if (guard.kind !== "differs_from") return guard;
  const { root, items } = guard;
  const written = items.map((item) => paths.resolve(root, item));
  const found = new Set(folders.flatMap((folder) => items.map((item) => paths.resolve(folder, item))));
  const more = [...found].filter((path) => !written.includes(path));
  return { ...guard, items: [...items, ...more.map((path) => paths.relative(root, path))] };
}
