import { outsideSandbox, realProcess } from "../host/builtin.ts";
import { IS_NODE } from "../host/runtime.ts";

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

/** The project's frames that have been through the runner's source maps, by their text. */
const mapped = new Map<string, Frame | undefined>();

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

/** Code that a library has generated is in no file, and gives no frame. The one that called it tells whose it is. */
function isGenerated(address: string): boolean {
  const isEmptyUrl = address.replaceAll("/", "") === "file:";
  return address.startsWith("eval at ") || address.endsWith("<anonymous>") || isEmptyUrl;
}

function frameOfLine(text: string): Frame | undefined {
  const { name = "", address, line } = FRAME.exec(text)?.groups ?? {};
  return !address || isGenerated(address) ? undefined : { name, address, line: Number(line) };
}

function mayHaveSourceMaps(): boolean {
  const format = classWithSourceMaps().prepareStackTrace;
  const isNodesOwn = typeof format !== "function" || format.name === "ErrorPrepareStackTrace";
  return !isNodesOwn || realProcess().sourceMapsEnabled === true;
}

/** Source maps are slow, so only the project's frames go through them, once each. */
function mappedFrame(site: NodeJS.CallSite): Frame | undefined {
  const text = String(site);
  if (!mapped.has(text)) {
    const Thrown = classWithSourceMaps();
    const formatted = String(Thrown.prepareStackTrace!(new Thrown(), [site]));
    mapped.set(text, frameOfLine(formatted.split("\n").at(-1)!));
  }
  return mapped.get(text);
}

function frameOfSite(site: NodeJS.CallSite): Frame | undefined {
  const address = site.getScriptNameOrSourceURL();
  if (!address || isGenerated(address)) return undefined;
  const isProjects = !address.startsWith("node:") && !address.includes("node_modules");
  if (isProjects && mayHaveSourceMaps()) return mappedFrame(site);
  const type = site.isToplevel() ? undefined : site.getTypeName();
  const name = site.getFunctionName() ?? site.getMethodName() ?? "";
  return { name: type ? `${type}.${name}` : name, address, line: site.getLineNumber() ?? 0 };
}

/** Where no function formats stacks, Node applies its source maps only to the text of a whole one. */
function canUseSites(): boolean {
  if (!IS_NODE) return false;
  return typeof classWithSourceMaps().prepareStackTrace === "function" || !mayHaveSourceMaps();
}

function* framesOfText(stack: string): Generator<Frame, void> {
  for (const text of stack.split("\n").slice(1)) {
    const frame = frameOfLine(text);
    if (frame) yield frame;
  }
}

/** The frames of the stack, from the innermost, which is in this file. */
export function* frames(): Generator<Frame, void> {
  const asSites = canUseSites();
  let seen = 0;
  // A stack costs by its length, and the first few frames mostly tell who the caller is.
  for (const limit of asSites ? [FEW_FRAMES, MOST_FRAMES] : [MOST_FRAMES]) {
    const stack = takeStack(limit, asSites);
    if (typeof stack === "string") return yield* framesOfText(stack);
    const ownFile = stack[0]?.getFileName();
    for (; seen < stack.length; seen++) {
      // One frame of this file is enough to show where testenv is.
      if (seen > 0 && stack[seen].getFileName() === ownFile) continue;
      const frame = frameOfSite(stack[seen]);
      if (frame) yield frame;
    }
    if (stack.length < limit) return;
  }
}
