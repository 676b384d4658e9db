import { Redactor } from "./redact.ts";

/** One of a child's output streams. */
export interface Source {
  /** Gives nothing at the end. */
  read(): Promise<Uint8Array | undefined>;
  close(): void;
}

// A process that CMD left behind may keep the pipe open. What CMD itself wrote is in the pipe when it ends, so it
// needs no waiting, and is no more than a pipe holds.
const PATIENCE_MS = 250;
const MOST_BYTES_LEFT = 8 * 1024 * 1024;
const MOST_LATE_READS = 256;

/** Copies a child's stream to one of ours, with the secrets masked, and no faster than ours is read. */
export class Relay {
  private readonly source: Source;
  private readonly copied: Promise<void>;
  private hasEnded = false;
  private patience = PATIENCE_MS;
  /** Puts a time limit on the read in progress. */
  private limitRead: (() => void) | undefined;

  constructor(source: Source, target: NodeJS.WriteStream, secrets: readonly string[]) {
    this.source = source;
    // The write's callback gets the error too.
    target.on("error", () => {});
    this.copied = this.copy(target, new Redactor(secrets));
  }

  /** Copies the rest, once the child has ended. */
  finish(): Promise<void> {
    this.hasEnded = true;
    this.limitRead?.();
    return this.copied;
  }

  private read(): Promise<Uint8Array | undefined> {
    return new Promise((resolve) => {
      let timer: ReturnType<typeof setTimeout> | undefined;
      let since: number | undefined;
      const settle = (chunk?: Uint8Array): void => {
        clearTimeout(timer);
        if (since !== undefined) this.patience -= performance.now() - since;
        this.limitRead = undefined;
        resolve(chunk);
      };
      this.limitRead = () => {
        since = performance.now();
        // On a busy machine a timer can come before input that is ready, so the loop gets one more turn.
        timer = setTimeout(() => {
          timer = setTimeout(settle, 1);
        }, Math.max(0, this.patience));
      };
      if (this.hasEnded) this.limitRead();
      this.source.read().then(settle, () => settle());
    });
  }

  private async copy(target: NodeJS.WriteStream, redactor: Redactor): Promise<void> {
    const write = (bytes: Uint8Array): Promise<void> =>
      new Promise((resolve, reject) => {
        if (bytes.length === 0) resolve();
        else target.write(bytes, (error) => error ? reject(error) : resolve());
      });
    try {
      let bytesLeft = MOST_BYTES_LEFT;
      let lateReads = 0;
      while (bytesLeft > 0 && lateReads <= MOST_LATE_READS) {
        const chunk = await this.read();
        if (!chunk) break;
        if (this.hasEnded) bytesLeft -= chunk.length;
        await write(redactor.push(chunk));
        if (this.patience <= 0) lateReads++;
      }
      await write(redactor.end());
    } catch {
      // Nobody reads any more. Closing the child's pipe tells it so.
    }
    this.source.close();
  }
}
