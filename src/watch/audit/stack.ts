import { outsideSandbox, realProcess } from "../../host/builtin.ts";
import { IS_NODE } from "../../host/runtime.ts";

export interface Frame {
  /** The function's name, if it has one. */
  readonly name: string;
  /** A path, a URL, or the name of one of the runtime's own modules. */
  readonly address: string;
  readonly line: number;
}

const FRAME = /^\s*at (?:async )?(?:(?<name>.*?) \()?(?<address>.*?):(?<line>\d+)(?::\d+)?\)?$/;
/** About ten of these are testenv's own. */
const FEW_FRAMES = 26;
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

/** Patches `Error.prepareStackTrace` while one stack is taken. With `asSites`, it asks for the frames and not their text. */
function takeStack(limit: number, asSites: boolean): string | NodeJS.CallSite[] {
  const Thrown = classWithSourceMaps();
  const { stackTraceLimit, prepareStackTrace } = Thrown;
  const hadFormat = "prepareStackTrace" in Thrown;
  Thrown.stackTraceLimit = limit;
  if (asSites) Thrown.prepareStackTrace = (_, sites) => sites;
  const stack = new Thrown().stack ?? "";
  Thrown.stackTraceLimit = stackTraceLimit;
  if (asSites && hadFormat) Thrown.prepareStackTrace = prepareStackTrace;
  if (asSites && !hadFormat) Reflect.deleteProperty(Thrown, "prepareStackTrace");
  return stack;
}

/** Source maps are slow, so only the project's frames go through them, once each. */
function lineOf(site: NodeJS.CallSite): string {
  const line = `at ${site}`;
  const isProjects = !/node_modules|^node:/.test(site.getFileName() ?? "node:");
  if (!isProjects) return line;
  const Thrown = classWithSourceMaps();
  const format = Thrown.prepareStackTrace;
  if (typeof format !== "function") return line;
  if (!mapped.has(line)) mapped.set(line, `${format(new Thrown(), [site])}`.split("\n").at(-1)!);
  return mapped.get(line)!;
}

/** Node 20 applies its own source maps only to the text of a whole stack. */
function canUseSites(): boolean {
  if (!IS_NODE) return false;
  return typeof classWithSourceMaps().prepareStackTrace === "function" || !realProcess().sourceMapsEnabled;
}

/** The lines of the stack. A stack costs by its length, and the first few lines mostly tell who the caller is. */
function* stackLines(): Generator<string, void> {
  const asSites = canUseSites();
  let given = 0;
  for (const limit of asSites ? [FEW_FRAMES, MOST_FRAMES] : [MOST_FRAMES]) {
    const stack = takeStack(limit, asSites);
    if (typeof stack === "string") return yield* stack.split("\n").slice(1 + given);
    const ownFile = stack[0]?.getFileName();
    for (let at = given; at < stack.length; at++) {
      // One frame of this file is enough to show where testenv is.
      if (at === 0 || stack[at].getFileName() !== ownFile) yield lineOf(stack[at]);
    }
    if (stack.length < limit) return;
    given = limit;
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
