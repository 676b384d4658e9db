import { type Origin, TestEnvError } from "../base/error.ts";
import { checkVariable } from "../base/limits.ts";
import { quote } from "../base/text.ts";
import { readTemplate } from "../formats/brace_template.ts";
import type { Scalar } from "../formats/tree.ts";
import { originOf } from "./fields.ts";
import type { Entry, Section } from "./types.ts";

const FLAGS = ["D", "R", "U"];

function refuseFlag(word: string, origin: Origin): never {
  // The line may be a pasted secret, so only what can be a flag is shown.
  const canShow = /^([a-z]{1,3}|default|unset)$/i.test(word);
  const shown = canShow ? ` ${quote(word)}` : "";
  const firstLetters = word.toUpperCase().slice(0, 2);
  const meant = FLAGS.filter((flag) => firstLetters.includes(flag));
  const hint = canShow && meant.length > 0 ? ` Did you mean "${meant.join(":")}:"?` : "";
  throw new TestEnvError(
    `Cannot read the line: unknown flag${shown}.${hint} The flags are D: (skip if set), R: (raw) and U: (unset).`,
    origin,
  );
}

/** Reads `[FLAG:]…NAME=VALUE`. */
export function readLineEntry(line: Scalar, section: Section): Entry {
  const origin = originOf(line, section);
  const equals = line.text.indexOf("=");
  const flagsAndName = equals < 0 ? line.text : line.text.slice(0, equals);
  const words = flagsAndName.split(":").map((word) => word.trim());
  const name = words.pop()!;
  const flags = words.map((word) => word.toUpperCase());

  const unknown = words.find((word) => !FLAGS.includes(word.toUpperCase()));
  if (unknown !== undefined) refuseFlag(unknown, origin);

  const unset = flags.includes("U");
  // pytest-env takes a bare name for an empty value.
  if (equals < 0 && !unset && section.dialect !== "pytest lines") {
    throw new TestEnvError('Cannot read the line: it has no "=". Write NAME=value, or U:NAME to unset.', origin);
  }
  const value = equals < 0 || unset ? "" : line.text.slice(equals + 1).trim();
  checkVariable(name, value, origin);
  return {
    name,
    operation: unset ? "unset" : "set",
    text: flags.includes("R") ? value : readTemplate(value, name, origin, "start the line with R:"),
    origin,
    root: section.root,
    skipIfSet: flags.includes("D"),
  };
}
