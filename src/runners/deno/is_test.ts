import { IS_DENO } from "../../host/runtime.ts";

export function isDenoTest(): boolean {
  // Outside `deno test`, this is a function that does nothing.
  return IS_DENO && Deno.test.name !== "noopTest";
}
