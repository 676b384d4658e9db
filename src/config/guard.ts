import type { Tree } from "../formats/tree.ts";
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
