import { type Host, STDIN } from "../host/host.ts";
import type { Inherited } from "../resolve/start.ts";

/** Sees which variables and files a load reads, so that the applied state can say what its result rests on. */
export class InputRecorder {
  readonly names: Set<string> = new Set();
  /** By path. */
  readonly stamps: Map<string, string> = new Map();

  watchVariables(inherited: Inherited): Inherited {
    return {
      ...inherited,
      get: (name) => {
        this.names.add(name);
        return inherited.get(name);
      },
    };
  }

  /** `beforeStream` is called before a stream is read, and may throw. */
  watchFiles(host: Host, beforeStream?: (path: string) => void): Host {
    const streams = new Set([STDIN]);
    return {
      ...host,
      kind: (path) => {
        const kind = host.kind(path);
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
}
