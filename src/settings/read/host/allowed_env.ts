import type { Host } from "../../../host/host.ts";
import { type Layout, leafFields } from "../../describe/fields.ts";
import { exactNames, type Values } from "../environment.ts";

/** The environment, as far as Deno's list of allowed names lets the settings see it. */
export function allowedEnv(host: Host, layout: Layout): () => Values {
  if (host.env.allows()) return () => host.env;
  // A field's own variable must be on the list, so reading it is left to fail.
  const own = new Set(leafFields(layout).map(({ variables }) => variables[0]));
  const declared = exactNames(layout);
  const forbidden = new Set(declared.filter((name) => !own.has(name) && !host.env.allows(name)));
  const names = declared.filter((name) => !forbidden.has(name));
  const values: Values = { names: () => names, get: (name) => forbidden.has(name) ? undefined : host.env.get(name) };
  return () => values;
}
