import { sharedState } from "../../base/shared_state.ts";
import type { Events, OtherCode } from "../../lifecycle/events.ts";
import type { Extendable, Fixture } from "./worker.ts";

/** With isolate: false, the next file has the same `test`, and another lifecycle. */
function current(): { events?: Events } {
  return sharedState("vitest", () => ({}));
}

/** `callsUse` is for the older form of a fixture, which hands over its value by a call and cleans up after that. */
function reporting(fixture: unknown, options: unknown, callsUse: boolean): unknown {
  const scope = (options as { scope?: string } | undefined)?.scope;
  if (typeof fixture !== "function" || (scope !== "file" && scope !== "worker")) return fixture;
  const wrapped: Fixture = async (context, use) => {
    const { events } = current();
    const code: OtherCode = { owner: "the file" };
    events?.otherCodeStarts?.(code);
    function handOver(value: unknown): unknown {
      events?.otherCodeEnded?.(code);
      return use(value);
    }
    try {
      return await fixture(context, callsUse ? handOver : use);
    } finally {
      events?.otherCodeEnded?.(code);
    }
  };
  // Vitest reads a fixture's source to find those that it depends on.
  return Object.assign(wrapped, { toString: () => fixture.toString() });
}

/** In the older form, a fixture with options is a pair of the two. */
function reportingPair(value: unknown): unknown {
  if (!Array.isArray(value) || value.length !== 2) return value;
  const [fixture, options] = value;
  return [reporting(fixture, options, true), options];
}

/**
 * Patches `test.extend`. It can go once Vitest has an event for the start of a fixture
 * (https://github.com/vitest-dev/vitest/blob/main/packages/runner/src/fixture.ts).
 */
function patchExtend(test: Extendable): Extendable {
  const { extend } = test;
  if (!extend) return test;
  test.extend = function (first, ...rest) {
    if (typeof first === "string") {
      const [options] = rest;
      return patchExtend(extend.call(this, first, ...rest.map((each) => reporting(each, options, false))));
    }
    const fixtures = Object.entries(first as object).map(([name, value]) => [name, reportingPair(value)]);
    return patchExtend(extend.call(this, Object.fromEntries(fixtures), ...rest));
  };
  return test;
}

/** A fixture for a file or a worker starts inside the first test that uses it, and is not that test's doing. */
export function reportSharedFixtures(events: Events, test: Extendable): void {
  if (!current().events) patchExtend(test);
  current().events = events;
}
