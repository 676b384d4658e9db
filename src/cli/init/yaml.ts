import { isMap, isScalar, isSeq, parseDocument as parseYaml } from "yaml";
import { insertAll, insertionAtStart, lineEndIn } from "./insertions.ts";
import { readable } from "./project.ts";

/** The data of a YAML file, with each value as it is spelt. It is `null` for no file, and nothing for a mistake. */
export function yamlIn(file: string, text: string = readable(file)): unknown {
  try {
    const document = parseYaml(text, { schema: "failsafe", merge: true, logLevel: "silent" });
    return document.errors.length > 0 ? undefined : document.toJS();
  } catch {
    // An alias that leads nowhere, or too far.
    return undefined;
  }
}

/** What an object of such data has at `key`. */
export function at(data: unknown, key: string): unknown {
  return typeof data === "object" && data !== null ? Reflect.get(data, key) : undefined;
}

/** Puts `item` first in the list at a key of the top level. The list may be missing, or be one string. */
export function addToYamlList(text: string, [key]: readonly string[], item: string): string | undefined {
  const { contents } = parseYaml(text);
  const quoted = JSON.stringify(item);
  const lineEnd = lineEndIn(text);
  const list: unknown = isMap(contents) ? contents.get(key, true) : undefined;
  if (!list) return `${text}${/(^|\n)$/.test(text) ? "" : lineEnd}${key}: [${quoted}]${lineEnd}`;
  if (!isScalar(list) && !isSeq<{ range?: number[] }>(list)) return undefined;

  const [start, end] = list.range!;
  const before = text.slice(0, start);
  if (isScalar(list)) return `${before}[${quoted}, ${text.slice(start, end)}]${text.slice(end)}`;
  if (list.flow) return insertAll(text, [insertionAtStart(text, start, list.items[0]?.range?.[0], quoted)]);
  const indent = /[ ]*$/.exec(before)![0];
  return `${before}- ${quoted}${lineEnd}${indent}${text.slice(start)}`;
}
