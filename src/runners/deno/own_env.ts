// Shows one test file, and what it starts, an environment of its own.
import { unstubbedDenoEnv } from "../../host/deno_env.ts";
import { type Host, nameKey } from "../../host/host.ts";
import { PROXY_VARIABLES } from "../../host/proxy.ts";
import type { Snapshot } from "../../host/snapshot.ts";
import { installView } from "../../scopes/install_view.ts";
import { currentLayer, entriesOf, type Layer, layers } from "../../scopes/layer.ts";

/** Deno reads these in native code, so a file's write goes to the process too. */
export const OF_THE_PROCESS: readonly string[] = ["TZ", "HOME", "USERPROFILE", ...PROXY_VARIABLES];

/** It runs in a worker, from its text, so it uses nothing from outside. The real methods still check the permission. */
function showValues(entries: [name: string, value: string | null][]): void {
  const values = new Map(entries);
  const real = { ...Deno.env };
  function get(name: string): string | undefined {
    const shared = real.get(name);
    return values.has(name) ? values.get(name) ?? undefined : shared;
  }
  function set(name: string, value: string | null = null): void {
    real.get(name);
    values.set(name, value);
  }
  function toObject(): object {
    const all = new Map([...Object.entries(real.toObject()), ...values]);
    return Object.fromEntries([...all].filter(([, value]) => value !== null));
  }
  Object.assign(Deno.env, { get, set, delete: set, toObject, has: (name: string) => get(name) !== undefined });
}

function moduleAddress(code: string): string {
  return URL.createObjectURL(new Blob([code], { type: "text/javascript" }));
}

/**
 * Patches `Worker`, which reads the environment of the process. Where that differs, a module that shows this file's
 * values runs first. It can go once a worker takes an environment (https://docs.deno.com/api/web/~/WorkerOptions).
 */
function patchWebWorker(host: Host, shared: Deno.Env): void {
  globalThis.Worker = new Proxy(Worker, {
    construct(target, [address, options], newTarget): object {
      const ofLayers = Array.from(entriesOf(currentLayer()).values(), ({ name }) => name);
      const names = new Set([...ofLayers, ...host.env.allows() ? Object.keys(shared.toObject()) : []]);
      const differing = [...names].filter((name) => host.env.allows(name) && host.env.get(name) !== shared.get(name));
      const isSame = differing.every((name) => name.startsWith("TESTENV_"));
      if (isSame || !URL.canParse(address)) return Reflect.construct(target, [address, options], newTarget);
      const entries = differing.map((name) => [name, host.env.get(name) ?? null]);
      const first = moduleAddress(`(${showValues})(${JSON.stringify(entries)});`);
      const both = moduleAddress(`import "${first}"; import ${JSON.stringify(String(address))};`);
      return Reflect.construct(target, [both, options], newTarget);
    },
  });
}

/** `writeShared` is called for each write that the process must see too. */
export function takeOwnEnvironment(
  host: Host,
  values: Snapshot,
  writeShared: (name: string, value: string | undefined) => void,
): void {
  const key = nameKey(host.platform);
  const shared = { ...unstubbedDenoEnv() };

  function onWrite(name: string, value: string | undefined): void {
    if (OF_THE_PROCESS.includes(name) || name === "TESTENV_SHOWN") writeShared(name, value);
  }

  const layer: Layer = { parent: undefined, values: new Map(), claims: new Map(), isWhole: host.env.allows(), onWrite };
  for (const [name, value] of Object.entries(values)) layer.values.set(key(name), { name, value });
  installView(host);
  layers.ofFile = layer;
  patchWebWorker(host, shared);
}
