import type { FileSystem } from "../host/file_system.ts";

/**
 * Removes a file or a whole folder. It follows no link, which not every runtime's `rmSync` can be trusted with, and it
 * opens up what a test made read-only. It is also run from its text, so it must use nothing around it.
 */
export function removeTree(fs: FileSystem, root: string): void {
  function remove(path: string): void {
    const info = fs.lstatSync(path, { throwIfNoEntry: false });
    if (!info) return;
    if (!info.isDirectory()) return fs.unlinkSync(path);
    if ((info.mode & 0o700) !== 0o700) fs.chmodSync(path, 0o700);
    for (const name of fs.readdirSync(path)) remove(`${path}/${name}`);
    fs.rmdirSync(path);
  }
  remove(root);
}
