// A Node or Bun program that inherits the environment gets the shield from a flag in NODE_OPTIONS or BUN_OPTIONS.
import { type Changes, type Host, peek } from "../host/host.ts";
import { shieldChild } from "./program/install.ts";
import { programText } from "./program_text.ts";
import type { Shield, ShieldedFile } from "./types.ts";

const FILES_VARIABLE = "TESTENV_SHIELD";
const CODE_VARIABLE = "TESTENV_SHIELD_CODE";

/** Under Node's permission model, a preload that is a file would end the child. The setup may have come first. */
const PRELOAD = `import { createRequire } from "node:module";
const code = process.env.${CODE_VARIABLE}, builtin = createRequire(process.execPath);
if (code && !process[Symbol.for("testenv.shield")]) builtin("node:vm").runInThisContext(code, "testenv:shield")(builtin);`;

export const PRELOAD_URL: string = `data:text/javascript,${encodeURIComponent(PRELOAD)}`;

const FLAGS = new Map([["NODE_OPTIONS", `--import=${PRELOAD_URL}`], ["BUN_OPTIONS", `--preload=${PRELOAD_URL}`]]);

function withoutFlag(name: string, value: string | undefined): string | undefined {
  const flag = FLAGS.get(name);
  if (!flag || !value?.includes(flag)) return value;
  return value === flag ? undefined : value.replace(`${flag} `, "").replace(` ${flag}`, "");
}

export function areChildrenShielded({ env }: Host): boolean {
  return Boolean(peek(env, FILES_VARIABLE));
}

/** The files that the process which started this one has told it to shield. */
export function filesForChildren({ env }: Host): ShieldedFile[] {
  return JSON.parse(peek(env, FILES_VARIABLE) || "[]");
}

/** The host as a load must see it. The flags are no part of what the user or the config has set. */
export function withoutChildFlags(host: Host): Host {
  const { env } = host;
  if (!areChildrenShielded(host)) return host;
  return { ...host, env: { ...env, get: (name) => withoutFlag(name, env.get(name)) } };
}

/** What there is to write so that children get this shield, and no earlier one. */
export function changesForChildren(host: Host, shield: Shield | undefined): Changes {
  const { env } = host;
  const isWanted = shield?.reachesChildren === true;
  const changes = new Map<string, string | undefined>();
  if (!isWanted && !areChildrenShielded(host)) return changes;

  changes.set(FILES_VARIABLE, isWanted ? JSON.stringify(shield.files) : undefined);
  changes.set(CODE_VARIABLE, isWanted ? programText(shieldChild) : undefined);
  for (const [name, flag] of FLAGS) {
    if (!env.allows(name)) continue;
    const own = withoutFlag(name, env.get(name));
    // It comes first, so that it runs before any loader that the user preloads.
    const withFlag = own === undefined ? flag : `${flag} ${own}`;
    changes.set(name, isWanted ? withFlag : own);
  }
  return new Map([...changes].filter(([name, value]) => env.get(name) !== value));
}
