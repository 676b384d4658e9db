import { lineEndIn } from "./insertions.ts";

/**
 * Puts `item` first in a list of a TOML table, and leaves every other character as it is. Gives `undefined` when the
 * file is written in a way that an edit by pattern could break.
 */
export function addToTomlList(text: string, [table, name]: readonly string[], item: string): string | undefined {
  const quoted = JSON.stringify(item);
  if (/"""|'''|\0|\ufffd/.test(text)) return undefined;
  const lineEnd = lineEndIn(text);
  const header = new RegExp(String.raw`^\ufeff?[ \t]*\[[ \t]*${table}[ \t]*\][ \t]*(#.*)?$`, "m").exec(text);
  if (!header) {
    const otherForm = String.raw`^\ufeff?[ \t]*(\[[ \t]*["']${table}["']|["']?${table}["']?[ \t]*[.=])`;
    if (new RegExp(otherForm, "m").test(text)) return undefined;
    const ended = text === "" || text.endsWith("\n") ? text : text + lineEnd;
    return `${ended}${ended && lineEnd}[${table}]${lineEnd}${name} = [${quoted}]${lineEnd}`;
  }

  const start = header.index + header[0].length;
  const before = text.slice(0, start);
  const rest = text.slice(start);
  const key = new RegExp(String.raw`^[ \t]*(["']?)${name}\1[ \t]*=[ \t]*(\[|"[^"\n]*"|'[^'\n]*')`, "m").exec(rest);
  const nextHeader = rest.search(/^[ \t]*\[/m);
  if (!key || (nextHeader >= 0 && nextHeader < key.index)) return `${before}${lineEnd}${name} = [${quoted}]${rest}`;

  // It goes first, so that the other modules see the variables.
  const value = key[2];
  const end = key.index + key[0].length;
  const isEmptyList = /^\s*\]/.test(rest.slice(end));
  const added = value !== "[" ? `[${quoted}, ${value}]` : `[${quoted}${isEmptyList ? "" : ", "}`;
  return before + rest.slice(0, end - value.length) + added + rest.slice(end);
}
