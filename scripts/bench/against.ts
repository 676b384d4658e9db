// `--against TARBALL` measures another packed testenv beside this one.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

export const AGAINST_HEADER: string[] = ["other testenv", "testenv ÷ other"];

/** Gives a copy of `parent` that has the tarball as its testenv. Both have one name, so they cannot share a folder. */
export function installOther(parent: string, tarball: string): string {
  const copy = `${parent}-other`;
  fs.cpSync(parent, copy, { recursive: true, verbatimSymlinks: true });
  const folder = path.join(copy, "node_modules/@testenv/core");
  fs.rmSync(folder, { recursive: true });
  fs.mkdirSync(folder);
  execFileSync("tar", ["xzf", tarball, "--strip-components=1"], { cwd: folder });
  return copy;
}

/** The cells under `AGAINST_HEADER`, or none without `--against`. */
export function againstCells(ours: number, other: number | undefined): number[] {
  return other === undefined ? [] : [other, ours / other];
}
