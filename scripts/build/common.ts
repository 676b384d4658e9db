import fs from "node:fs";
import path from "node:path";

export const root: string = path.join(import.meta.dirname!, "../..");
export const dist: string = path.join(root, "npm/dist");

export function writeFile(file: string, text: string): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
}
