// The settings for a Worker or a page, which leave out the readers of files. Tools also pick this build for tests in a
// simulated browser, where there are files after all, so there it hands over to the whole one.
// deno-lint-ignore-file no-process-global -- it may be missing, so it cannot be imported
import { createSettings } from "../src/settings/create_settings.ts";
import type { defineSettings as whole } from "../src/settings/mod.ts";
import { PORTABLE } from "../src/settings/read/portable.ts";

export { secret } from "../src/settings/secret.ts";

export const defineSettings: typeof whole = (schema, options = {}) => {
  const { url } = import.meta as { url?: string };
  const modules = url?.endsWith("/settings.portable.mjs") && typeof process !== "undefined" &&
    process.getBuiltinModule?.("node:module");
  if (modules) return (modules.createRequire(url!)("./settings.cjs").defineSettings as typeof whole)(schema, options);
  return createSettings(PORTABLE, schema, options);
};
