import { findAutoloaded } from "../../host/autoload.ts";
import type { Host } from "../../host/host.ts";
import { foldersUpTo, pathsFor } from "../../host/paths.ts";
import type { RunnerContext } from "../../run/context.ts";

/** What next/jest has loaded from `.env` files in Jest's main process, `pid`. `folder` is in the Next.js project. */
export function loadedByNext(host: Host, folder: string, pid: number): RunnerContext["autoloaded"] {
  if (!host.env.get("__NEXT_PROCESSED_ENV")) return undefined;
  const mode = host.env.get("NODE_ENV") === "test" ? "test" : "production";
  const folders = [folder, ...foldersUpTo(pathsFor(host.platform), folder, host.cwd())];
  return () => findAutoloaded(host, folders, [mode], pid);
}
