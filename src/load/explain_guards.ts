import { formatOrigin } from "../base/error.ts";
import { maskCredentials } from "../base/secrets.ts";
import { MASK, quote } from "../base/text.ts";
import { isShowable } from "../config/guard_patterns.ts";
import { guardedResult } from "./guarded_result.ts";
import { guardsOn } from "./guards.ts";
import type { Load } from "./types.ts";

/** A line for each guard that a variable has to pass. */
export function explainGuards(load: Load, name: string, showSecrets = false): string[] {
  const env = guardedResult(load, undefined);
  return guardsOn(name, load.variables.guards, env).map((guard) => {
    function show(item: string): string {
      if (showSecrets) return quote(item);
      return !isShowable(guard) && env.isSecret(name, item) ? MASK : quote(maskCredentials(item));
    }
    return `${guard.kind} = [${guard.items.map(show).join(", ")}]  (from ${formatOrigin(guard.origin)})`;
  });
}
