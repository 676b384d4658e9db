import { NameSet } from "../../base/name_set.ts";
import type { Host } from "../../host/host.ts";
import { pathsFor } from "../../host/paths.ts";
import { IS_NODE } from "../../host/runtime.ts";
import type { SourcePlace, UseLine } from "./log.ts";

/** Who is using the environment right now. */
export interface Caller {
  readonly by: UseLine["by"];
  /** The nearest place in the project's own code, or else in the dependency. */
  readonly place?: SourcePlace;
  readonly hasProjectPlace: boolean;
  /** Node is starting a process. */
  readonly isSpawn: boolean;
}

const FRAME = /^\s*at (?:async )?(?:(.*?) \()?(.*?):(\d+)(?::\d+)?\)?$/;
const RUNTIME = /^(node:|ext:|bun:|internal[/:]|native$|evalmachine)/;
/** Code that only passes a read on: Deno's `process.env`, and the trap of a proxy such as Vitest's `import.meta.env`. */
const PASSES_ON = /^(\w+\.)?(get|has|set|ownKeys|getOwnPropertyDescriptor|deleteProperty|denoEnvGet)$/;
/** A runner's code that loads a module, which it does for whoever imports that. */
const LOADS = /require|import|exec|load|module|evaluate/i;

const mapped = new Map<string, string>();

/** The lines of the stack, from this function's own. */
function* stackLines(): Generator<string, void> {
  // A runner adds its source maps to the sandbox's class, or to the one outside, where the npm package's setup runs.
  const Thrown = "prepareStackTrace" in globalThis.Error ? globalThis.Error : Error;
  const { stackTraceLimit, prepareStackTrace: format } = Thrown;
  // Those maps are slow, so only the project's frames go through them, once each.
  const isByFrame = typeof format === "function" && IS_NODE;
  Thrown.stackTraceLimit = 80;
  if (isByFrame) Thrown.prepareStackTrace = (_, sites) => sites;
  const error = new Thrown(), stack = error.stack as string | NodeJS.CallSite[] | undefined;
  Thrown.stackTraceLimit = stackTraceLimit;
  if (isByFrame) Thrown.prepareStackTrace = format;
  if (typeof stack === "string") return yield* stack.split("\n").slice(1);
  for (const site of stack ?? []) {
    const line = `at ${site}`, isProjects = !/node_modules|^node:/.test(site.getFileName() ?? "node:");
    if (isProjects && !mapped.has(line)) mapped.set(line, `${format!(error, [site])}`.split("\n").at(-1)!);
    yield mapped.get(line) ?? line;
  }
}

/** `runnerPackages` are the names and patterns of the packages that runners are made of. */
export function callerFinder(host: Host, runnerPackages: readonly string[]): (isProjects?: boolean) => Caller {
  const paths = pathsFor(host.platform), runners = new NameSet((name) => name, runnerPackages);
  const pathOf = (file: string): string =>
    file.startsWith("file:") ? paths.fromFileUrl(file) : file.replace(/\?.*/, "");
  // This frame shows where testenv is, also when that is no node_modules.
  const own = pathOf(FRAME.exec(stackLines().next().value ?? "")?.[2] ?? "").replace(
    /([\\/](src|dist)[\\/])(?!.*[\\/](src|dist)[\\/]).*/,
    "$1",
  );

  function ownerOf(file: string): "testenv" | "runtime" | UseLine["by"] {
    if (RUNTIME.test(file)) return "runtime";
    const name = /.*node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/.exec(file)?.[1].replace("\\", "/");
    if (name === "@testenv/core" || file.startsWith(own)) return "testenv";
    if (name !== undefined) return runners.has(name) ? "runner" : "dependency";
    // Deno keeps its dependencies under their addresses, and in its own folder.
    return /^https?:|[\\/]deno[\\/]npm[\\/]/.test(file) ? "dependency" : "project";
  }

  return (isProjects = false) => {
    let dependency: SourcePlace | undefined, isSpawn = false, isByRuntime = false, passedRunner = false;
    for (const line of stackLines()) {
      const [, name = "", address, number] = FRAME.exec(line) ?? [];
      if (!address) continue;
      const place = { file: pathOf(address), line: Number(number) }, owner = ownerOf(place.file);
      if (owner === "project") {
        const by = isByRuntime ? "runner" : dependency && !isProjects ? "dependency" : "project";
        return { by, place, hasProjectPlace: true, isSpawn };
      }
      if (owner === "dependency") dependency ??= place;
      else if (owner === "testenv" || (!dependency && PASSES_ON.test(name))) continue;
      else if (owner === "runtime") {
        isSpawn ||= !dependency && place.file.includes("child_process");
        isByRuntime ||= !dependency && place.file !== "native";
      } else if (dependency && LOADS.test(name)) passedRunner = true;
      else return { by: "runner", hasProjectPlace: false, isSpawn: false };
    }
    const isDependency = dependency !== undefined && !passedRunner;
    return {
      by: isDependency && !isByRuntime ? "dependency" : "runner",
      place: dependency,
      hasProjectPlace: false,
      isSpawn: isSpawn && isDependency,
    };
  };
}
