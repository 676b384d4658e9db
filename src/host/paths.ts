/** Path arithmetic for one platform. node:path would cost Deno more than the rest of the setup together. */
export interface Paths {
  /** What joins a search path. */
  readonly delimiter: string;
  /** The absolute form of `path`, which may be relative to the absolute `folder`. */
  resolve(folder: string, path: string): string;
  dirname(path: string): string;
  basename(path: string): string;
  /** `path` as seen from `folder`, or whole when it is on another drive. */
  relative(folder: string, path: string): string;
  fromFileUrl(url: string): string;
}

/** `top`, and then `folder` and each folder above it that is below `top`. */
export function foldersUpTo({ dirname }: Paths, folder: string, top: string): string[] {
  const folders = [top];
  for (let at = folder; at.startsWith(top) && at !== top; at = dirname(at)) folders.push(at);
  return folders;
}

/** An absolute POSIX path with no empty segment, and none that starts with a dot. */
function isTidy(path: string): boolean {
  return path.startsWith("/") && !path.endsWith("/") && !path.includes("//") && !path.includes("/.");
}

export function pathsFor(platform: string): Paths {
  const windows = platform === "win32";
  const separator = windows ? "\\" : "/";
  const same = (a: string, b: string): boolean => windows ? a.toLowerCase() === b.toLowerCase() : a === b;

  /** A share, a drive or a separator. It is empty for a relative path. */
  function rootOf(path: string): string {
    if (windows) return /^(\\\\[^\\]+\\[^\\]+|[a-z]:|\\)?/i.exec(path)![0];
    return path[0] === "/" ? "/" : "";
  }

  /** The root ("" for a relative path), then each segment. */
  function split(path: string): string[] {
    if (windows) path = path.replaceAll("/", "\\");
    const root = rootOf(path);
    const parts = [root === "" || root === separator ? root : root + separator];
    for (const segment of path.slice(root.length).split(separator)) if (segment && segment !== ".") parts.push(segment);
    return parts;
  }
  const join = (parts: string[]): string => parts[0] + parts.slice(1).join(separator);

  return {
    delimiter: windows ? ";" : ":",
    resolve(folder, path) {
      const added = split(path);
      const parts = split(folder);
      if (added[0] !== "") parts.length = 1;
      // On Windows a path that starts with a backslash stays on the folder's drive.
      if (added[0].length > 1) parts[0] = added[0];
      for (const segment of added.slice(1)) {
        if (segment !== "..") parts.push(segment);
        else if (parts.length > 1) parts.pop();
      }
      return join(parts);
    },
    dirname(path) {
      // This is asked for each test file, whose path needs no tidying.
      if (!windows && isTidy(path)) return path.slice(0, path.lastIndexOf("/")) || "/";
      const parts = split(path);
      return join(parts.length > 1 ? parts.slice(0, -1) : parts);
    },
    basename: (path) => split(path).pop()!,
    relative(folder, path) {
      const from = split(folder);
      const to = split(path);
      let shared = 0;
      while (shared < from.length && shared < to.length && same(from[shared], to[shared])) shared++;
      if (shared === 0) return path;
      const up = from.slice(shared).fill("..");
      const down = to.slice(shared);
      return up.concat(down).join(separator) || ".";
    },
    fromFileUrl(url) {
      const path = decodeURIComponent(url.replace(/^file:|[?#].*/g, ""));
      return join(split(windows ? path.replace(/^\/\/\/(?=[a-z]:)/i, "") : path));
    },
  };
}

/** The installed package that a path is in, if it is in one. */
export function packageOf(path: string): string | undefined {
  const segments = path.replaceAll("\\", "/").split("/");
  const modules = segments.lastIndexOf("node_modules");
  return modules < 0 ? undefined : segments[modules + 1];
}
