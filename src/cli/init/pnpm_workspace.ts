// Reads the one list of pnpm-workspace.yaml that `init` needs. It knows no more of YAML than that takes.
import { codeIn } from "./project.ts";

export const PNPM_WORKSPACE = "pnpm-workspace.yaml";

/** The key at the top of the file, and an anchor if it has one. */
const KEY = /^["']?packages["']?[ \t]*:[ \t]*(?:&\S+)?/m;
const IN_BRACKETS = /^\[(?<items>(?:"[^"]*"|'[^']*'|[^"'\]])*)\]/;
const ITEM_IN_BRACKETS = /"[^"]*"|'[^']*'|[^\s,][^,\n]*/g;

function unquoted(item: string): string {
  return item.trim().replace(/^["']|["']$/g, "");
}

function itemsAfterDashes(value: string): string[] {
  const items: string[] = [];
  for (const line of value.split("\n").map((each) => each.trim())) {
    if (line === "") continue;
    if (!line.startsWith("- ")) break;
    items.push(line.slice("- ".length));
  }
  return items;
}

/** The patterns under `packages`. It gives `undefined` if the file has them in a form that is not known here. */
export function patternsOfPnpm(): string[] | undefined {
  const yaml = codeIn(PNPM_WORKSPACE).replace(/^\ufeff/, "");
  const key = KEY.exec(yaml);
  if (!key) return /(?:^|[\s{,])["']?packages["']?\s*:/.test(yaml) ? undefined : [];

  const value = yaml.slice(key.index + key[0].length).trimStart();
  const inBrackets = IN_BRACKETS.exec(value)?.groups?.items;
  if (inBrackets !== undefined) return (inBrackets.match(ITEM_IN_BRACKETS) ?? []).map(unquoted);
  const items = itemsAfterDashes(value);
  const isUnknown = items.length === 0 && /^[*!{[]/.test(value);
  return isUnknown ? undefined : items.map(unquoted);
}
