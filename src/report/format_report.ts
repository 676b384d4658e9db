import { formatOrigin } from "../base/error.ts";
import { didYouMean } from "../base/nearest.ts";
import { mask } from "../base/secrets.ts";
import { printable } from "../base/text.ts";
import type { Action, NamedLine, Resolution } from "./resolution.ts";

/** Options for {@linkcode formatReport}. */
export interface ReportOptions {
  /** Colour the text for a terminal. */
  readonly color?: boolean;
  /** Show secrets as they are. */
  readonly showSecrets?: boolean;
  /** Report on this variable alone: every step that touched it, the one that won, and the files tried. */
  readonly explain?: string;
}

const COLORS = { set: 32, skip: 33, unset: 31, bold: 1, dim: 2 };

function paint(text: string, style: keyof typeof COLORS, options: ReportOptions): string {
  return options.color ? `\x1b[${COLORS[style]}m${text}\x1b[0m` : text;
}

function assignment(name: string, { value, secret }: Pick<Action, "value" | "secret">, options: ReportOptions): string {
  if (value === undefined) return printable(name);
  const shown = options.showSecrets ? value : mask(value, secret);
  return printable(`${name}=${shown}`);
}

function actionLine(action: Action, options: ReportOptions): string {
  const label = paint(action.type.toUpperCase().padEnd(5), action.type, options);
  const source = paint(
    `(${action.isPerWorker ? "per_worker in" : "from"} ${formatOrigin(action.origin)})`,
    "dim",
    options,
  );
  return `  ${label} ${assignment(action.name, action, options)}  ${source}`;
}

/** What other loaders do not see, and what they have loaded. Neither has a value, since neither is the config's. */
function linesOfOtherLoaders(resolution: Resolution, options: ReportOptions): string[] {
  const { hiddenLines = [], leftAlone = [] } = resolution;
  const isAsked = ({ name }: NamedLine): boolean => options.explain === undefined || name === options.explain;

  function lineFor(label: string, { name, origin }: NamedLine, note: string): string {
    const source = paint(`(${note} ${formatOrigin(origin)})`, "dim", options);
    return `  ${paint(label.padEnd(5), "dim", options)} ${printable(name)}  ${source}`;
  }

  return [
    ...hiddenLines.filter(isAsked).map((each) => lineFor("HIDE", each, "other loaders do not see")),
    ...leftAlone.filter(isAsked).map((each) => lineFor("LEAVE", each, "loaded earlier from")),
  ];
}

function explanation(resolution: Resolution, name: string, options: ReportOptions): string[] {
  const actions = resolution.actions.filter((action) => action.name === name);
  const inherited = resolution.inherited(name);
  const lines = actions.map((action) => actionLine(action, options));
  let winner = actions.findLastIndex((action) => action.type !== "skip");
  if (inherited) {
    lines.unshift(
      `  START ${assignment(name, inherited, options)}  ${paint("(from the environment)", "dim", options)}`,
    );
    winner++;
  }
  if (winner >= 0) lines[winner] += `  ${paint("<- wins", "bold", options)}`;
  else lines.push(`  Nothing touches it.${didYouMean(name, resolution.actions.map((action) => action.name))}`);

  const final = actions.at(-1) ?? inherited;
  const title = final?.value === undefined ? `${printable(name)} is not set` : assignment(name, final, options);
  const files = resolution.files.map(({ file, status }) =>
    `  ${printable(file)}  ${paint(`(${status})`, "dim", options)}`
  );
  return [
    paint(title, "bold", options),
    ...lines,
    ...linesOfOtherLoaders(resolution, options),
    "Files tried:",
    ...files,
  ];
}

/**
 * Writes a line for each action, with the file and line it came from. Secrets show as `***`.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { formatReport, resolveEnv } from "@testenv/core";
 *
 * assert.match(formatReport(resolveEnv()), /^testenv:\n/);
 * ```
 *
 * @param resolution What {@linkcode resolveEnv} or {@linkcode loadEnv} returned.
 * @param options How to write it.
 * @returns The report, with no line end after it.
 */
export function formatReport(resolution: Resolution, options: ReportOptions = {}): string {
  if (options.explain !== undefined) return explanation(resolution, options.explain, options).join("\n");
  const actions = resolution.actions.map((action) => actionLine(action, options));
  const lines = [...actions, ...linesOfOtherLoaders(resolution, options)];
  return `${paint("testenv:", "bold", options)}\n${lines.join("\n") || "  nothing to set"}`;
}
