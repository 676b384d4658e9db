import { checksum } from "../base/checksum.ts";
import { type Changes, type Host, STDIN } from "../host/host.ts";
import type { Start } from "../resolve/variables.ts";
import type { Note, VariableNote } from "./note.ts";
import type { Situation } from "./situation.ts";

/** Sees what a load reads, so that the note can say what its result rests on. */
export class Witness {
  readonly host: Host;
  private readonly names = new Set<string>();
  private readonly stamps = new Map<string, string>();
  private scans = false;
  private isComplete = true;

  /** `spent` are streams that an earlier run has read. They need not be there any more. */
  constructor(host: Host, spent: string[], beforeStream: Situation["beforeStream"]) {
    const streams = new Set([STDIN]);
    this.host = {
      ...host,
      kind: (path) => {
        const kind = spent.includes(path) ? "stream" : host.kind(path);
        if (kind === "stream") streams.add(path);
        else this.stamps.set(path, host.stamp(path));
        return kind;
      },
      read(path, limit) {
        if (streams.has(path)) beforeStream?.(path);
        return host.read(path, limit);
      },
    };
  }

  watch(start: Start): Start {
    return {
      get: (name) => (this.names.add(name), start.get(name)),
      names: () => (this.scans = true, start.names()),
      allows: start.allows,
    };
  }

  /** A path that was built from a variable may not go in the note, and one with the worker's id differs for each. */
  seeSource(source: string): void {
    if (/\{(?!TESTENV_(PROFILE|ROOT)\})/.test(source)) this.isComplete = false;
  }

  grounds(changes: Changes, variables: VariableNote[]): Note["grounds"] {
    if (!this.isComplete) return undefined;
    for (const [name] of variables) this.names.delete(name);
    const final = (name: string): string | undefined => changes.has(name) ? changes.get(name) : this.host.env.get(name);
    const reads = Array.from(this.names, (name): [string, number] => [name, checksum(final(name))]);
    return { reads, files: [...this.stamps], scans: this.scans };
  }
}
