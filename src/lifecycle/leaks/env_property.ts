// The property `env` of `process`, which a test's mock can turn into a getter.
import type { Host } from "../../host/host.ts";

export interface EnvProperty {
  /** The object that it gave. */
  readonly object: object;
  readonly descriptor: PropertyDescriptor | undefined;
}

function descriptorNow(): PropertyDescriptor | undefined {
  return Object.getOwnPropertyDescriptor(globalThis.process ?? {}, "env");
}

export function readEnvProperty({ envObject }: Host): EnvProperty {
  return { object: envObject.get(), descriptor: descriptorNow() };
}

/** What stands for `process.env` in a comparison. A getter that makes a new object each time stands for them all. */
export function identityOf({ envObject }: Host, { object, descriptor }: EnvProperty): object {
  const getter = descriptor?.get;
  return getter && envObject.get() !== object ? getter : object;
}

/** It tells whether `process.env` is the saved object again. A getter that was there already must stay, so it may not be. */
export function putBackEnvProperty({ envObject }: Host, { object, descriptor }: EnvProperty): boolean {
  const owner = globalThis.process;
  if (!owner) return true;
  const hasOtherGetter = descriptorNow()?.get !== descriptor?.get;
  if (descriptor && hasOtherGetter) Reflect.defineProperty(owner, "env", descriptor);
  if (envObject.get() === object) return true;
  try {
    if (descriptor?.get) Reflect.set(owner, "env", object);
    else envObject.set(object);
  } catch {
    // A mock's setter can refuse, and so can a property that cannot be configured.
  }
  return envObject.get() === object;
}
