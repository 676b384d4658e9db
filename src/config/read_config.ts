import { TestEnvError } from "../base/error.ts";
import { checkDepth, checkVariable } from "../base/limits.ts";
import { listNames } from "../base/text.ts";
import { refuseBadBytesIn } from "../formats/decode.ts";
import type { Reader } from "../formats/reader.ts";
import { readToml } from "../formats/toml.ts";
import { nameKey } from "../host/host.ts";
import { withAddopts } from "./addopts.ts";
import { originOf, readString } from "./fields.ts";
import { OPTIONS, readLayer } from "./layer.ts";
import { mergeLayers } from "./merge.ts";
import { refuseOwnEntries } from "./own_variables.ts";
import { type FoundConfig, openConfig } from "./search.ts";
import { type Layers, selectLayers } from "./select_layers.ts";
import type { Config, Entry, Layer, Section, Selection } from "./types.ts";

/** What the user's flags add to a config. */
interface Overrides extends Pick<Selection, "hasEnvfile"> {
  /** Plain values for a last layer. */
  readonly set?: ReadonlyMap<string, string>;
}

function selectionOf(reader: Reader, profile: string): Selection {
  return { platform: reader.host.platform, delimiter: reader.paths.delimiter, profile };
}

/** Fills in what pytest's table leaves out from pytest's line form. */
function fillInFromLines(table: Layer, lines: Layer): void {
  if (table.entries.length === 0) table.entries = lines.entries;
  if (!table.envFiles?.length) table.envFiles = lines.envFiles;
  table.skipIfSet ??= lines.skipIfSet;
}

/** The layers of one config, without those of the file that it extends. */
function ownLayersOf({ section, lines }: FoundConfig, selection: Selection, reader: Reader): Layers {
  refuseBadBytesIn(section.table, section.file);
  const own = selectLayers(section, selection, reader.warn);
  if (lines) {
    refuseBadBytesIn(lines.table, lines.file);
    const fromLines = readLayer(lines.table, lines, selection.delimiter, reader.warn);
    refuseOwnEntries(fromLines.entries, selection.platform);
    fillInFromLines(own.layers[0], fromLines);
  }
  const ofPytest = section.dialect === "pytest lines" ? section : lines;
  if (ofPytest && !selection.hasEnvfile) own.layers[0].envFiles = withAddopts(own.layers[0].envFiles, ofPytest, reader);
  return own;
}

/** The layers of a config, after those of the files it extends. `chain` is the files that led here. */
function layersOf(found: FoundConfig, selection: Selection, reader: Reader, chain: string[]): Layers {
  const { section } = found;
  const own = ownLayersOf(found, selection, reader);
  const field = OPTIONS[section.dialect].includes("extends") ? section.table.fields.get("extends") : undefined;
  if (!field) return own;
  const origin = originOf(field, section);
  const path = reader.paths.resolve(section.root, readString("extends", field, section));
  const visited = [...chain, section.path];
  if (visited.includes(path)) {
    const circle = listNames([...visited, path].map((each) => reader.nameOf(each)));
    throw new TestEnvError(`Cannot follow "extends": it goes in a circle (${circle}). Remove one link.`, origin);
  }
  checkDepth(visited.length, '"extends"', () => origin);
  const base = layersOf(openConfig(path, reader, origin), selection, reader, visited);
  return { layers: [...base.layers, ...own.layers], profiles: [...base.profiles, ...own.profiles] };
}

function layerOfValues(values: ReadonlyMap<string, string>, root: string): Layer {
  const origin = { file: "<--set>" };
  const entries: Entry[] = [];
  for (const [name, text] of values) {
    checkVariable(name, text, origin);
    entries.push({ name, operation: "set", text, origin, root });
  }
  return { entries };
}

export function readConfig(
  found: FoundConfig | undefined,
  profile: string,
  reader: Reader,
  { set, hasEnvfile }: Overrides = {},
): Config {
  const selection = { ...selectionOf(reader, profile), hasEnvfile };
  const selected: Layers = found ? layersOf(found, selection, reader, []) : { layers: [], profiles: [] };
  if (set && set.size > 0) {
    const layer = layerOfValues(set, reader.cwd);
    refuseOwnEntries(layer.entries, selection.platform);
    // As the last layer it wins. As the first too, its entries run ahead of every template.
    selected.layers.unshift(layer);
    selected.layers.push(layer);
  }
  return mergeLayers(selected, nameKey(reader.host.platform));
}

/** Reads an env file in the `.env.toml` format, whose purposes are profiles. */
export function readEnvToml(text: string, path: string, profile: string, reader: Reader): Config {
  const file = reader.nameOf(path);
  const root = reader.paths.dirname(path);
  const section: Section = { table: readToml(text, file), dialect: "env file", path, file, root };
  refuseBadBytesIn(section.table, file);
  const selected = selectLayers(section, selectionOf(reader, profile), reader.warn);
  return mergeLayers(selected, nameKey(reader.host.platform));
}
