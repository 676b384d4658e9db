import { sharedState } from "../../base/shared_state.ts";
import type { Host } from "../../host/host.ts";
import { realProcess } from "../../host/node.ts";
import { type EachHooks, type EndOfTest, guardWithHooks, type LeakGuard } from "../../watch/leak_guard.ts";
import { idFrom, type Place, type Runner, scriptsNamed, SETUP } from "../runner.ts";

type Handler = (event: { readonly name: string; readonly test?: { readonly errors: unknown[] } }) => void;

/** Where Jest 30 keeps the handlers of its test events. */
const HANDLERS = Symbol.for("EVENT_HANDLERS");
/** Where `expect` keeps its state, also when Jest adds no globals. */
const EXPECT = Symbol.for("$$jest-matchers-object");

const sandbox = globalThis as Partial<EachHooks> & {
  [HANDLERS]?: Handler[];
  [EXPECT]?: { readonly state: { readonly testPath?: string } };
};

const testPath = (): string | undefined => sandbox[EXPECT]?.state.testPath;

/**
 * `setupFiles` run before Jest tells which file they are for. It tells `expect` through the sandbox's `Object.assign`,
 * before the file loads, and this calls `listener` then.
 */
function whenTestFileIsKnown(listener: () => void): void {
  const { Object } = globalThis, { assign } = Object;
  Object.assign = (target: object, ...sources: unknown[]): object => {
    assign(target, ...sources);
    if (Object.assign !== assign && testPath()) {
      Object.assign = assign;
      listener();
    }
    return target;
  };
}

function guardTests(guard: LeakGuard): void {
  const handlers = sandbox[HANDLERS];
  if (!handlers) return guardWithHooks(guard, sandbox as EachHooks);
  // Events, because an afterEach added now would run before the user's. First, so that reporters see the error.
  const ends = new Map<unknown, EndOfTest>();
  handlers.unshift(({ name, test }) => {
    if (name === "test_started") ends.set(test, guard.begin());
    const error = name === "test_done" && ends.get(test)?.();
    if (error) test!.errors.push(error);
  });
}

function detect(host: Host, again: () => void): Place | undefined {
  if (!host.outerEnv) return undefined;
  const testFile = testPath(), worker = realProcess();
  const kept = sharedState<{ text?: string }>("memory", () => ({}), worker);
  return {
    testFile,
    searchesAgain: !testFile,
    workerId: jest.workerId!(host.env) ?? 1,
    sandbox: { worker, keepsGlobals: false },
    memory: { get: () => kept.text, set: (text) => void (kept.text = text) },
    attach({ guard }) {
      if (!testFile) whenTestFileIsKnown(again);
      else if (guard) guardTests(guard);
    },
  };
}

const IMPORT = 'import { withTestenv } from "@testenv/core/jest";';

export const jest: Runner = {
  name: "Jest",
  needs: ["JEST_WORKER_ID"],
  workerId: (env) => idFrom(env, "JEST_WORKER_ID"),
  detect,
  wiring: {
    command: /\bjest\b/,
    configs: [...scriptsNamed("jest.config"), "jest.config.json"],
    line: (file) => file.endsWith(".json") ? `"setupFiles": ["${SETUP}"]` : `${IMPORT} then withTestenv(config)`,
    starter: ["jest.config.mjs", `${IMPORT}\n\nexport default withTestenv({});\n`],
  },
};
