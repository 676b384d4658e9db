import { createSettings as create } from "../../src/settings/create_settings.ts";
import { platformOf } from "../../src/settings/read/host/platform.ts";
import { memoryHost } from "./memory_host.ts";

export const createSettings = (host, schema, options = {}) => create(platformOf(host), schema, options);

export function settingsIn(env, schema, options, files = {}) {
  const host = memoryHost(files, { env });
  return { host, ...createSettings(host, schema, options) };
}
