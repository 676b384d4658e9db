import { outsideSandbox } from "../../host/builtin.ts";
import { IS_NODE } from "../../host/runtime.ts";

export interface Frame {
  /** The function's name, if it has one. */
  readonly name: string;
  /** A path, a URL, or the name of one of the runtime's own modules. */
  readonly address: string;
  readonly line: number;
}

const FRAME = /^\s*at (?:async )?(?:(?<name>.*?) \()?(?<address>.*?):(?<line>\d+)(?::\d+)?\)?$/;
const MOST_FRAMES = 80;

/** The project's frames that have been through the runner's source maps. */
const mapped = new Map<string, string>();

let outerError: ErrorConstructor | undefined;

/** A runner adds its source maps to the sandbox's class, or to the one outside, which then formats for both. */
function classWithSourceMaps(): ErrorConstructor {
  if (!IS_NODE || "prepareStackTrace" in Error) return Error;
  outerError ??= outsideSandbox<ErrorConstructor>("Error");
  return outerError;
}

/** Patches `Error.prepareStackTrace` while one stack is taken. It gives the lines, from this function's own. */
function* stackLines(): Generator<string, void> {
  const Thrown = classWithSourceMaps();
  const { stackTraceLimit, prepareStackTrace: format } = Thrown;
  // Those maps are slow, so only the project's frames go through them, once each.
  const isByFrame = typeof format === "function" && IS_NODE;
  Thrown.stackTraceLimit = MOST_FRAMES;
  if (isByFrame) Thrown.prepareStackTrace = (_, sites) => sites;
  const error = new Thrown();
  const stack = error.stack as string | NodeJS.CallSite[] | undefined;
  Thrown.stackTraceLimit = stackTraceLimit;
  if (isByFrame) Thrown.prepareStackTrace = format;

  if (typeof stack === "string") {
    yield* stack.split("\n").slice(1);
    return;
  }
  for (const site of stack ?? []) {
    const line = `at ${site}`;
    const isProjects = !/node_modules|^node:/.test(site.getFileName() ?? "node:");
    if (isProjects && !mapped.has(line)) mapped.set(line, `${format!(error, [site])}`.split("\n").at(-1)!);
    yield mapped.get(line) ?? line;
  }
}

/** The frames of the stack, from the innermost, which is in this file. */
export function* frames(): Generator<Frame, void> {
  for (const text of stackLines()) {
    const { name = "", address, line } = FRAME.exec(text)?.groups ?? {};
    // Code that a library has generated is in no file. The frame that called it tells whose it is.
    const isGenerated = !address || /^eval at |<anonymous>$|^file:\/*$/.test(address);
    if (!isGenerated) yield { name, address, line: Number(line) };
  }
}
