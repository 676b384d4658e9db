import type { Metafile } from "esbuild";
import fs from "node:fs";
import path from "node:path";
import { dist, root, writeFile } from "./common.ts";

const PACKAGE_FOLDER = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/;

function noticeOf(folder: string): string {
  const read = (name: string): string => fs.readFileSync(path.join(root, folder, name), "utf8");
  const { name, version } = JSON.parse(read("package.json"));
  const license = fs.readdirSync(path.join(root, folder)).find((file) => /^licen[cs]e/i.test(file));
  if (!license) throw new Error(`Cannot bundle ${name}: it has no licence file.`);
  return `${name} ${version}\n\n${read(license).trim()}\n`;
}

/** Writes the licence of each library that is in a bundle. */
export function writeLicenses(metafiles: Metafile[]): void {
  const inputs = metafiles.flatMap((metafile) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((input) => PACKAGE_FOLDER.exec(input) ?? []));
  const notices = [...folders].sort().map(noticeOf);
  writeFile(path.join(dist, "LICENSES.txt"), notices.join("\n---\n\n"));
}
