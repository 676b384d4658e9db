import { TestEnvError, type Warn } from "../base/error.ts";
import { didYouMean } from "../base/nearest.ts";
import { quote } from "../base/text.ts";
import type { Table } from "../formats/tree.ts";
import { originOf, readTable, wrongType } from "./fields.ts";
import { OPTIONS, readLayer } from "./layer.ts";
import { refuseOwnEntries } from "./own_variables.ts";
import type { Layer, Section, Selection } from "./types.ts";

const PLATFORMS = ["linux", "darwin", "win32", "windows", "freebsd", "openbsd", "netbsd", "sunos", "aix", "android"];

export interface Layers {
  readonly layers: Layer[];
  readonly profiles: string[];
}

function checkPlatform(name: string, table: Table, section: Section): void {
  if (PLATFORMS.includes(name)) return;
  const hint = /^(mac|osx)/i.test(name) ? ' Did you mean "darwin"?' : didYouMean(name, PLATFORMS);
  throw new TestEnvError(
    `Cannot read the platform ${quote(name)}: there is none of that name.${hint} Use linux, darwin or win32.`,
    originOf(table, section),
  );
}

/**
 * Gives the layers of a section that apply, in order. Reads the others too, so that a mistake shows on every machine.
 */
export function selectLayers(section: Section, selection: Selection, warn: Warn): Layers {
  const profileKey = section.dialect === "env file" ? "purpose" : "profile";
  const layers: Layer[] = [];
  const profiles: string[] = [];

  function children(table: Table, key: string, allowed: boolean): [string, Table][] {
    const group = OPTIONS[section.dialect].includes(key) ? table.fields.get(key) : undefined;
    if (!group) return [];
    if (!allowed) wrongType(key, `in the order ${profileKey}.NAME.platform.NAME`, group, section);
    const example = section.dialect === "env file" ? `[${key}.NAME]` : `[testenv.${key}.NAME]`;
    const { fields } = readTable(key, group, section, example);
    return Array.from(fields, ([name, tree]) => [name, readTable(name, tree, section, example)]);
  }

  function visit(table: Table, applies: boolean, within?: "platform" | "profile"): void {
    const layer = readLayer(table, section, selection.delimiter, applies ? warn : () => {});
    refuseOwnEntries(layer.entries, selection.platform);
    if (applies) layers.push(layer);
    for (const [name, child] of children(table, "platform", within !== "platform")) {
      checkPlatform(name, child, section);
      const platform = name === "windows" ? "win32" : name;
      visit(child, applies && platform === selection.platform, "platform");
    }
    for (const [name, child] of children(table, profileKey, !within)) {
      profiles.push(name);
      visit(child, name === selection.profile, "profile");
    }
  }

  visit(section.table, true);
  return { layers, profiles };
}
