import { type Origin, TestEnvError } from "../base/error.ts";
import { checkDepth, MAX_VARIABLES } from "../base/limits.ts";
import { hasBadByte, NOT_UTF8 } from "./decode.ts";

/** A position in a text that only moves forward. Its errors give the place and never quote the text. */
export class Cursor {
  readonly text: string;
  at = 0;
  private readonly file: string;
  private readonly format: string;
  private lineNumber = 1;
  private lineStart = 0;
  private lineEnd: number;

  constructor(text: string, file: string, format: string) {
    this.text = text;
    this.file = file;
    this.format = format;
    this.lineEnd = text.indexOf("\n");
  }

  line(): number {
    while (this.lineEnd >= 0 && this.lineEnd < this.at) {
      this.lineNumber++;
      this.lineStart = this.lineEnd + 1;
      this.lineEnd = this.text.indexOf("\n", this.lineStart);
    }
    return this.lineNumber;
  }

  origin(): Origin {
    return { file: this.file, line: this.line(), column: this.at - this.lineStart + 1 };
  }

  eat(token: string): boolean {
    const found = this.text.startsWith(token, this.at);
    if (found) this.at += token.length;
    return found;
  }

  /** Moves past what a sticky pattern matches, and gives it. Gives "" when it does not match. */
  match(pattern: RegExp): string {
    const start = this.at;
    pattern.lastIndex = start;
    if (pattern.test(this.text)) this.at = pattern.lastIndex;
    return this.text.slice(start, this.at);
  }

  /** Reads items with commas between them, and perhaps one after the last, up to and past `closer`. */
  readItems(closer: string, skipBlank: () => void, readItem: () => void): void {
    skipBlank();
    while (!this.eat(closer)) {
      readItem();
      skipBlank();
      if (!this.eat(",") && this.text[this.at] !== closer) this.fail(`expected "," or "${closer}". Add one`);
      skipBlank();
    }
  }

  /** Stops at a table that is far past the limit on variables, before the rest of it has taken time and memory. */
  checkKeys(count: number): void {
    if (count > 10 * MAX_VARIABLES) {
      this.fail("this table is far past the limit of 10,000 variables. Keep bulk data in a file");
    }
  }

  checkDepth(depth: number): void {
    checkDepth(depth, `the ${this.format}`, () => this.origin());
  }

  fail(problem: string, origin: Origin = this.origin()): never {
    // It looks like a space, so the usual advice would make no sense.
    if (/[\u00a0\u2000-\u200f\u202f\u3000\ufeff]/.test(this.text.charAt(this.at))) {
      problem = "there is a no-break space or an invisible character here. Replace it with a plain space";
    }
    // In some encodings, the second byte of a letter is a backslash.
    const lineSoFar = this.text.slice(this.text.lastIndexOf("\n", this.at - 1) + 1, this.at + 1);
    if (hasBadByte(lineSoFar)) problem = NOT_UTF8;
    throw new TestEnvError(`Cannot read the ${this.format}: ${problem}.`, origin);
  }
}
