// Mocha shows a setup no sign of itself. So every plain script offers it root hooks, which only Mocha looks for.
import { sharedState } from "../../base/shared_state.ts";
import type { Session } from "../adapter.ts";
import { prepareForChildren } from "../node_test/started_by_test.ts";
import { guardAgainstLeaks } from "./leaks.ts";

/** The setup can be imported twice, and Mocha may take the hooks from either. */
function offered(): { rootHooks?: object } {
  return sharedState("mocha", () => ({}));
}

/** `onMocha` is called if Mocha does run the hooks. It does so in a process that runs tests, once its files have loaded. */
export function offerMochaHooks(session: Session, onMocha?: () => void): void {
  let endGuarding: ((hook: object) => void) | undefined;
  offered().rootHooks = {
    beforeAll(this: { readonly test: object }): void {
      onMocha?.();
      prepareForChildren(session);
      session.checkFile?.();
      if (session.leakGuard || session.fileGuard) endGuarding = guardAgainstLeaks(session, this.test);
    },
    beforeEach: session.checkTest ?? [],
    afterEach: session.checkTest ?? [],
    afterAll(this: { readonly test: object }): void {
      endGuarding?.(this.test);
    },
  };
}

export function mochaRootHooks(): object | undefined {
  return offered().rootHooks;
}
