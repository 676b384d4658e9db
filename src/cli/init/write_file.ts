import { askFor, fs } from "../system.ts";
import { dataIn, fromHere, isData } from "./project.ts";

/** Writes an edit, or with "wx" a new file, where that is safe. It tells whether it has. */
export function writeIfSafe(file: string, text: string | undefined, flag: "w" | "wx"): boolean {
  // Text that was not UTF-8 would not be written back as it was.
  if (text === undefined || text.includes("\ufffd") || fromHere(file).startsWith("../")) return false;
  if (isData(file) && !dataIn(file, text)) return false;
  askFor("write");
  try {
    fs.writeFileSync(file, text, { flag });
    return true;
  } catch {
    return false;
  }
}
