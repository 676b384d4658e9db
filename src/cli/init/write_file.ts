import { askFor, fs, path } from "../system.ts";
import { dataIn, isData } from "./project.ts";

/** Writes an edit, or with "wx" a new file, where that is safe and the file is within `top`. It tells whether it has. */
export function writeIfSafe(file: string, text: string | undefined, flag: "w" | "wx", top = "."): boolean {
  // Text that was not UTF-8 would not be written back as it was.
  if (text === undefined || text.includes("\ufffd") || path.relative(top, file).startsWith("..")) return false;
  if (isData(file) && !dataIn(file, text)) return false;
  askFor("write");
  try {
    fs.writeFileSync(file, text, { flag });
    return true;
  } catch {
    return false;
  }
}
