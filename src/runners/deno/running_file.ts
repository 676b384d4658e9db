// Deno's test files share one environment, and Deno has no sign of --parallel. So each file marks itself as running in a
// variable, and one that finds another's mark there knows that it is not alone.
import { TestEnvError, withoutStack } from "../../base/error.ts";
import type { Host } from "../../host/host.ts";
import { showPath } from "../../host/show_path.ts";
import { randomTag } from "../../run/run.ts";

export const RUNNING_VARIABLE = "TESTENV_RUNNING";

interface Mark {
  readonly pid: number;
  /** The file's tag. There is none once two files have been seen to run at the same time, for the rest of the run. */
  readonly tag?: string;
  readonly configPath?: string;
}

/** Linux shows the flags, to a run that is allowed everything. */
function isKnownToBeSerial(host: Host): boolean {
  const words = host.proc("self/cmdline")?.split("\0");
  return words !== undefined && !words.includes("--parallel") && host.env.get("DENO_JOBS") === undefined;
}

function readMark(host: Host): Mark | undefined {
  try {
    const mark: Mark = JSON.parse(host.env.get(RUNNING_VARIABLE) ?? "{}");
    return mark.pid === host.pid ? mark : undefined;
  } catch (error) {
    if (error instanceof TestEnvError) throw error;
    return undefined;
  }
}

/** Whether another test file of this process is running. One that gave up its permission has left its mark behind. */
export function areOtherFilesRunning(host: Host): boolean {
  return readMark(host) !== undefined && !isKnownToBeSerial(host);
}

/** This test file's mark. */
export class RunningFile {
  private readonly host: Host;
  private readonly configPath: string | undefined;
  private readonly tag = randomTag();
  private isMarked = false;

  constructor(host: Host, configPath: string | undefined) {
    this.host = host;
    this.configPath = configPath;
  }

  /** Marks this file as running, and tells whether others are too. It throws if they have another config. */
  markAndLook(): "alone" | "shared" {
    const mark = readMark(this.host);
    if (mark?.tag === this.tag) return "alone";
    // If this file's mark has gone, a file that started in the same instant wrote over it and has ended.
    const hasMetOthers = mark !== undefined || this.isMarked;
    if (!hasMetOthers || isKnownToBeSerial(this.host)) {
      this.write(this.tag);
      return "alone";
    }
    if (mark && mark.configPath !== this.configPath) this.refuse(mark);
    const isKnownAsShared = mark !== undefined && mark.tag === undefined;
    if (!isKnownAsShared) this.markAsShared();
    return "shared";
  }

  /** Takes the mark away, and tells whether this file had the environment to itself. */
  leave(): boolean {
    const wasAlone = readMark(this.host)?.tag === this.tag || (this.isMarked && isKnownToBeSerial(this.host));
    if (wasAlone) this.host.env.set(RUNNING_VARIABLE, undefined);
    this.isMarked = false;
    return wasAlone;
  }

  private markAsShared(): void {
    this.write(undefined);
  }

  private write(tag: string | undefined): void {
    const mark: Mark = { pid: this.host.pid, tag, configPath: this.configPath };
    this.host.env.set(RUNNING_VARIABLE, JSON.stringify(mark));
    this.isMarked = true;
  }

  private refuse(other: Mark): never {
    const message = `Cannot use ${showPath(this.host, this.configPath)}: test files with ` +
      `${showPath(this.host, other.configPath)} share the environment at the same time. ` +
      "Drop --parallel, or run the tests of each config separately.";
    throw withoutStack(new TestEnvError(message));
  }
}
