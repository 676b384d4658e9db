const PRELOAD = '"@testenv/core/preload"';

/**
 * Adds the preload to the text of a bunfig.toml, and leaves every other character as it is. Gives `undefined` when the
 * file is written in a way that an edit by pattern could break.
 */
export function addPreload(text: string): string | undefined {
  if (/"""|'''|\0|\ufffd/.test(text)) return undefined;
  const lineEnd = text.includes("\r\n") ? "\r\n" : "\n";
  const header = /^\ufeff?[ \t]*\[[ \t]*test[ \t]*\][ \t]*(#.*)?$/m.exec(text);
  if (!header) {
    if (/^\ufeff?[ \t]*(\[[ \t]*["']test["']|["']?test["']?[ \t]*[.=])/m.test(text)) return undefined;
    const gap = text === "" ? "" : text.endsWith("\n") ? lineEnd : lineEnd + lineEnd;
    return `${text}${gap}[test]${lineEnd}preload = [${PRELOAD}]${lineEnd}`;
  }

  const start = header.index + header[0].length;
  const before = text.slice(0, start), rest = text.slice(start);
  const key = /^[ \t]*(["']?)preload\1[ \t]*=[ \t]*(\[|"[^"\n]*"|'[^'\n]*')/m.exec(rest);
  const nextHeader = rest.search(/^[ \t]*\[/m);
  if (!key || (nextHeader >= 0 && nextHeader < key.index)) return `${before}${lineEnd}preload = [${PRELOAD}]${rest}`;

  // It goes first, so that the other preloads see the variables.
  const value = key[2], end = key.index + key[0].length;
  const isEmptyList = /^\s*\]/.test(rest.slice(end));
  const added = value !== "[" ? `[${PRELOAD}, ${value}]` : `[${PRELOAD}${isEmptyList ? "" : ", "}`;
  return before + rest.slice(0, end - value.length) + added + rest.slice(end);
}
