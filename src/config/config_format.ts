import { readIni } from "../formats/ini.ts";
import { readJson } from "../formats/json.ts";
import { readToml } from "../formats/toml.ts";
import type { Tree } from "../formats/tree.ts";
import type { Section } from "./types.ts";

/** Where in a file a section can be, and the rules it is read by. */
interface SectionPlace {
  readonly dialect: Section["dialect"];
  /** The keys that lead to it from the top of the file. */
  readonly keys: readonly string[];
}

/** How to find our sections in one kind of file. */
export interface ConfigFormat {
  readonly syntax: "toml" | "json" | "ini";
  readonly parse: (text: string, file: string) => Tree;
  /** The places where a section can be, best first. */
  readonly places: readonly SectionPlace[];
  /** A file without the section is itself the section. */
  readonly headerIsOptional?: boolean;
  /** For another tool's file: whether it looks to have a section for us. If not, its mistakes are not ours to report. */
  readonly mentions?: (text: string) => boolean;
}

/** One of our keys in pytest's section of an INI file. */
export const PYTEST_KEY = /^[ \t]*env(?:_files(?:_skip_if_set)?)?[ \t]*[=:]|--envfile\b/m;

const OWN_TOML: ConfigFormat = {
  syntax: "toml",
  parse: readToml,
  places: [{ dialect: "testenv", keys: ["testenv"] }],
  headerIsOptional: true,
};

const OWN_JSON: ConfigFormat = { ...OWN_TOML, syntax: "json", parse: readJson };
const OWN_INI: ConfigFormat = {
  syntax: "ini",
  parse: (text, file) => readIni(text, file, ["testenv", "pytest", "tool:pytest"]),
  places: [
    { dialect: "testenv ini", keys: ["testenv"] },
    { dialect: "pytest lines", keys: ["pytest"] },
    { dialect: "pytest lines", keys: ["tool:pytest"] },
  ],
};
const SHARED_JSON: ConfigFormat = {
  syntax: "json",
  parse: readJson,
  places: OWN_TOML.places,
  mentions: (text) => /"testenv"\s*:(?!\s*")/.test(text),
};
// A header counts with any brackets, or none, so that a typo there is an error and not an absent section.
const BUNFIG: ConfigFormat = {
  syntax: "toml",
  parse: readToml,
  places: OWN_TOML.places,
  mentions: (text) => /^[ \t[({"']*testenv(?![\w/-])/m.test(text),
};

/** Whether a line has `name` in a header or a key, and not as the name of a dependency. */
function hasKey(name: string, text: string): boolean {
  const inHeader = `(?:[[({]|["']?tool\\b)[^\\n#]{0,40}${name}(?![\\w-]|["'],)`;
  return new RegExp(`^[ \\t]*(?:${inHeader}|${name}\\]|["']?${name}["' \\t]*(?:\\.|=(?!=)))`, "m").test(text);
}

function mentionsPytestEnv(text: string): boolean {
  // Other tools have an "env" key too.
  return hasKey("pytest_env", text) ||
    (hasKey("pytest", text) && /\benv(?:_files(?:_skip_if_set)?)?["']?[ \t]*[=:]|--envfile\b/.test(text));
}

const PYTEST_TOML: ConfigFormat = {
  syntax: "toml",
  parse: readToml,
  places: [
    { dialect: "pytest table", keys: ["pytest_env"] },
    { dialect: "pytest lines", keys: ["pytest"] },
  ],
  mentions: mentionsPytestEnv,
};
const PYPROJECT: ConfigFormat = {
  ...PYTEST_TOML,
  places: [
    { dialect: "pytest table", keys: ["tool", "pytest_env"] },
    { dialect: "pytest lines", keys: ["tool", "pytest"] },
    { dialect: "pytest lines", keys: ["tool", "pytest", "ini_options"] },
  ],
};

function pytestIni(header: string): ConfigFormat {
  return {
    syntax: "ini",
    parse: (text, file) => readIni(text, file, [header]),
    places: [{ dialect: "pytest lines", keys: [header] }],
    mentions: (text) => text.includes(header) && PYTEST_KEY.test(text),
  };
}

/** The format of a config file, by its name. */
export function formatOf(name: string): ConfigFormat {
  if (name.endsWith("testenv.toml")) return OWN_TOML;
  if (name === "bunfig.toml") return BUNFIG;
  if (/^(deno\.jsonc?|package\.json)$/.test(name)) return SHARED_JSON;
  if (/^\.?pytest\.toml$/.test(name)) return PYTEST_TOML;
  if (name === "pyproject.toml") return PYPROJECT;
  if (/^(\.?pytest|tox)\.ini$/.test(name)) return pytestIni("pytest");
  if (name === "setup.cfg") return pytestIni("tool:pytest");
  if (/\.jsonc?$/i.test(name)) return OWN_JSON;
  if (/\.(ini|cfg)$/i.test(name)) return OWN_INI;
  return OWN_TOML;
}
