import fs from "node:fs";
import path from "node:path";
import { checkout } from "../../scripts/packed.ts";

export const PAGES = [
  "README.md",
  "CHANGELOG.md",
  "CONTRIBUTING.md",
  "SECURITY.md",
  ...fs.readdirSync(path.join(checkout, "docs")).map((name) => `docs/${name}`),
];
export const readPage = (page) => fs.readFileSync(path.join(checkout, page), "utf8");

/** The fenced blocks of the manual. A block whose first line is a comment with only a path in it is that file. */
export function codeBlocks(pages = PAGES) {
  return pages.flatMap((page) =>
    Array.from(readPage(page).matchAll(/^```(\w*)\n([^]*?)^```$/gm), ([, language, text]) => ({
      page,
      language,
      text,
      file: /^(?:#|\/\/) ([\w./-]*\.[\w.]+)\n/.exec(text)?.[1],
    }))
  );
}
