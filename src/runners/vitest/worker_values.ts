// SvelteKit and Astro write the environment into modules that Vite's main process builds once for all workers.
import type { AppliedState } from "../../apply/state.ts";
import type { Environment } from "../../host/host.ts";

/** A module that a plugin has made, and no file of the user's. */
const GENERATED = /^\0|\/\.svelte-kit\//;

/** What follows a name in an export or in an object: a text or a number. */
const ASSIGNED = /((?<![\w$])(\w+)"?\s*[:=]\s*)("(?:[^"\\\n]|\\.)*"|\d+(?![\w.]))/g;

/** Gives a generated module that reads each worker's own values where it has those of the main process. */
export function withOwnValues(code: string, id: string, state: AppliedState, env: Environment): string | undefined {
  if (!GENERATED.test(id)) return undefined;
  const names = state.variables.filter(({ workerIdAt }) => workerIdAt).map(({ name }) => name);
  if (!names.some((name) => code.includes(name))) return undefined;

  function replace(whole: string, before: string, name: string, literal: string): string {
    if (!names.includes(name)) return whole;
    const own = `globalThis.process.env["${name}"]`;
    if (literal === env.get(name)) return `${before}Number(${own})`;
    // SvelteKit escapes more than JSON does.
    const text = literal.replace(/\\u003C/gi, "<").replace(/\\u002F/gi, "/");
    return text === JSON.stringify(env.get(name)) ? before + own : whole;
  }
  return code.replace(ASSIGNED, replace);
}
