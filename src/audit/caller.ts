// Tells from the stack who is using the environment.
import { NameSet } from "../base/name_set.ts";
import type { Host } from "../host/host.ts";
import { pathsFor } from "../host/paths.ts";
import type { SourcePlace, UseLine } from "./log.ts";
import { isSchemaPackage } from "./schema_reads.ts";
import { frames } from "./stack.ts";

export interface Caller {
  readonly by: UseLine["by"];
  /** The nearest place in the project's own code, or else in the dependency. */
  readonly place?: SourcePlace;
  readonly hasProjectPlace: boolean;
  readonly isThroughSchema?: boolean;
  /** A dependency's code is doing this, whether the project or the runner has called it. */
  readonly isInDependency: boolean;
  /** Node is starting a process. */
  readonly isSpawn: boolean;
}

type Owner = UseLine["by"] | "testenv" | "schema" | "runtime";

const STARTS_OF_RUNTIME = ["node:", "ext:", "bun:", "internal/", "internal:", "evalmachine"];
/** Code that only passes a read on: Deno's `process.env`, and the trap of a proxy such as Vitest's `import.meta.env`. */
const PASSES_ON = /^(\w+\.)?(get|has|set|ownKeys|getOwnPropertyDescriptor|deleteProperty|denoEnvGet)$/;
/** A runner's code that loads a module, which it does for whoever imports that. */
const LOADS = /require|import|exec|load|module|evaluate/i;
const NAME = String.raw`((?:@[^/]+/)?[^/]+)`;
const PLACES_OF_PACKAGES = [
  new RegExp(`.*node_modules/${NAME}`),
  // Deno keeps those of npm below DENO_DIR, by their registry, name and version.
  new RegExp(String.raw`/npm/[^/]+/(?:[^/]+/)*?${NAME}/\d+\.\d+\.\d+[^/]*/`),
  // JSR's, and those of deno.land/x.
  /^https?:\/\/[^/]+\/(@[^/]+\/[^/@]+)[/@]/,
  /^https?:\/\/[^/]+\/(?:x\/)?([^/@]+)@/,
];

/** The package that a file is in. JSR's npm layer calls `@a/b` by the name `@jsr/a__b`. */
function packageAt(file: string): string | undefined {
  const path = file.replaceAll("\\", "/");
  const name = PLACES_OF_PACKAGES.map((place) => place.exec(path)?.[1]).find(Boolean);
  return name?.replace(/^@jsr\/(.+?)__/, "@$1/");
}

/**
 * Makes the function that finds the caller. `runnerPackages` are the names and patterns of the packages that runners are
 * made of. With `isProjects`, a dependency that is on the way to the project's code is passed over.
 */
export function callerFinder(host: Host, runnerPackages: readonly string[]): (isProjects?: boolean) => Caller {
  const paths = pathsFor(host.platform);
  const runners = new NameSet(String, runnerPackages);
  const pathOf = (address: string): string =>
    address.startsWith("file:") ? paths.fromFileUrl(address) : address.split("?", 1)[0];
  let ownFolder: string | undefined;

  function ownerOf(file: string): Owner {
    // A stack starts in testenv, so the first file shows where that is, also when it is in no node_modules.
    ownFolder ??= /.*[\\/](src|dist)[\\/]|.*/.exec(file)![0];
    if (file === "native" || STARTS_OF_RUNTIME.some((start) => file.startsWith(start))) return "runtime";
    if (file.startsWith(ownFolder)) return "testenv";
    const name = packageAt(file);
    if (name === "@testenv/core") return "testenv";
    if (name === undefined) return /^https?:/.test(file) ? "dependency" : "project";
    if (runners.has(name)) return "runner";
    return isSchemaPackage(name) ? "schema" : "dependency";
  }

  // Stacks are many, and their files are few.
  const known = new Map<string, { file: string; owner: Owner }>();
  function fileAt(address: string): { file: string; owner: Owner } {
    if (!known.has(address)) {
      const file = pathOf(address);
      known.set(address, { file, owner: ownerOf(file) });
    }
    return known.get(address)!;
  }

  return (isProjects = false) => {
    let dependency: SourcePlace | undefined;
    let isSpawn = false;
    let isByRuntime = false;
    let isThroughSchema = false;
    let passedRunner = false;

    for (const { name, address, line } of frames()) {
      const { file, owner } = fileAt(address);
      const place = { file, line };
      if (owner === "project") {
        const by = dependency && !isProjects ? "dependency" : "project";
        const isInDependency = dependency !== undefined;
        return {
          by: isByRuntime ? "runner" : by,
          place,
          hasProjectPlace: true,
          isThroughSchema,
          isInDependency,
          isSpawn,
        };
      }
      if (owner === "dependency") {
        dependency ??= place;
      } else if (owner === "schema") {
        isThroughSchema = true;
      } else if (owner === "testenv" || (!dependency && PASSES_ON.test(name))) {
        continue;
      } else if (owner === "runtime") {
        // Only what the runtime does nearer to the read than any dependency is its own doing.
        if (dependency) continue;
        if (file.includes("child_process")) isSpawn = true;
        if (file !== "native") isByRuntime = true;
      } else if (dependency && LOADS.test(name)) {
        passedRunner = true;
      } else {
        return { by: "runner", hasProjectPlace: false, isInDependency: dependency !== undefined, isSpawn: false };
      }
    }

    const isInDependency = dependency !== undefined;
    const isOwnDoing = isInDependency && !passedRunner;
    const by = isOwnDoing && !isByRuntime ? "dependency" : "runner";
    return { by, place: dependency, hasProjectPlace: false, isInDependency, isSpawn: isSpawn && isOwnDoing };
  };
}
