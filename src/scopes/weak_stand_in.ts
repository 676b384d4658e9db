// Whatever Node itself holds of Jest's sandbox keeps all of it in memory, and fails `jest --detectLeaks`.
import { sharedState } from "../base/shared_state.ts";
import { outsideSandbox } from "../host/builtin.ts";

/** Any function that is written here would be of the sandbox. So this one is text, to be evaluated outside it. */
const MAKE_STAND_IN = `(own, fallback) => {
  const reference = new WeakRef(own);
  const handler = {};
  for (const trap of Object.getOwnPropertyNames(Reflect)) {
    handler[trap] = (_, first, second) => Reflect[trap](reference.deref() ?? fallback, first, second);
  }
  return new Proxy(fallback, handler);
}`;

/** Gives an object that acts as `own` for as long as the sandbox lives, and then as `fallback`, which is not of it. */
export function weakStandIn<T extends object>(own: T, fallback: T): T {
  const keptBySandbox = sharedState("stood in for", (): object[] => []);
  keptBySandbox.push(own);
  return outsideSandbox<(own: T, fallback: T) => T>(MAKE_STAND_IN)(own, fallback);
}
