import { sharedState } from "../../base/shared_state.ts";
import type { LeakGuard } from "../../watch/leaks/test_guard.ts";
import type { Extendable, Fixture } from "./worker.ts";

/** With isolate: false, the next file has the same `test`, and another guard. */
function current(): { guard?: LeakGuard } {
  return sharedState("vitest", () => ({}));
}

/** `callsUse` is for the older form of a fixture, which hands over its value by a call and cleans up after that. */
function excused(fixture: unknown, options: unknown, callsUse: boolean): unknown {
  const scope = (options as { scope?: string } | undefined)?.scope;
  if (typeof fixture !== "function" || (scope !== "file" && scope !== "worker")) return fixture;
  const wrapped: Fixture = async (context, use) => {
    const endExcuse = current().guard?.excuse();
    function handOver(value: unknown): unknown {
      endExcuse?.();
      return use(value);
    }
    try {
      return await fixture(context, callsUse ? handOver : use);
    } finally {
      endExcuse?.();
    }
  };
  // Vitest reads a fixture's source to find those that it depends on.
  return Object.assign(wrapped, { toString: () => fixture.toString() });
}

/** In the older form, a fixture with options is a pair of the two. */
function excusedPair(value: unknown): unknown {
  if (!Array.isArray(value) || value.length !== 2) return value;
  const [fixture, options] = value;
  return [excused(fixture, options, true), options];
}

/** Patches `test.extend`. Vitest has no event for the start of a fixture. */
function patchExtend(test: Extendable): Extendable {
  const { extend } = test;
  if (!extend) return test;
  test.extend = function (first, ...rest) {
    if (typeof first === "string") {
      const [options] = rest;
      return patchExtend(extend.call(this, first, ...rest.map((each) => excused(each, options, false))));
    }
    const fixtures = Object.entries(first as object).map(([name, value]) => [name, excusedPair(value)]);
    return patchExtend(extend.call(this, Object.fromEntries(fixtures), ...rest));
  };
  return test;
}

/** A fixture for a file or a worker starts inside the first test that uses it, and is not that test's doing. */
export function excuseFixtures(guard: LeakGuard, test: Extendable): void {
  if (!current().guard) patchExtend(test);
  current().guard = guard;
}
