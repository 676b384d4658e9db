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
