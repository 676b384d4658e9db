import { IS_DENO } from "../../host/runtime.ts";

export function isDenoTest(): boolean {
  if (!IS_DENO) return false;
  try {
    // Only `deno test` looks at the definition of a test, and it refuses one that has no function.
    Deno.test({} as Deno.TestDefinition);
    return false;
  } catch {
    return true;
  }
}
