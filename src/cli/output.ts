import { currentHost, type OutputStream, printWarning } from "@testenv/core/internal";

export const BAD_CONFIG = 1;
export const BAD_USAGE = 2;
export const CANNOT_RUN = 126;
export const NO_SUCH_COMMAND = 127;

/** Ends the command with a message, and no stack. */
export class Exit extends Error {
  readonly code: number;

  constructor(code: number, message: string) {
    super(message);
    this.code = code;
  }
}

export function print(stream: OutputStream, line: string): void {
  currentHost().print(stream, `${line}\n`);
}

export function warn(message: string): void {
  printWarning(currentHost(), message);
}
