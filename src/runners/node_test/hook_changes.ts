// An async `before` goes on while other modules are still being imported. What it sets is its own and is not checked, so
// it has to be told from what they set.
import type { AsyncHook } from "node:async_hooks";
import { builtin } from "../../host/builtin.ts";
import type { Host } from "../../host/host.ts";
import { namesThatDiffer, type Snapshot } from "../../host/snapshot.ts";

/** Follows hooks through their promises and callbacks. It looks at the environment only when the turn passes. */
export class HookChanges {
  private readonly host: Host;
  private readonly watcher: AsyncHook;
  private readonly startedByHooks = new WeakSet<object>();
  private readonly setByHooks = new Set<string>();
  /** The async id of a hook's code that is running now. */
  private step: number | undefined;
  /** The async id of the hook that was called last. */
  private call: number | undefined;
  private turn: "hooks" | "modules" = "modules";
  private atStartOfTurn: Snapshot;

  constructor(host: Host) {
    this.host = host;
    this.atStartOfTurn = host.env.snapshot();
    this.watcher = builtin("node:async_hooks").createHook({
      init: (_id, _type, _trigger, resource) => this.onResource(resource),
      before: (id) => this.onStep(id),
      after: (id) => this.onEndOfStep(id),
    });
    this.watcher.enable();
  }

  /** To be called just before a hook's function. */
  followHook(): void {
    if (this.step !== undefined) return;
    this.call = builtin("node:async_hooks").executionAsyncId();
    this.step = this.call;
    this.passTurnTo("hooks");
  }

  /** The variables that a hook was the last to change. */
  names(): string[] {
    this.noteChanges();
    return [...this.setByHooks];
  }

  stop(): void {
    this.watcher.disable();
  }

  private onResource(resource: object): void {
    if (this.step !== undefined) this.startedByHooks.add(resource);
  }

  private onStep(id: number): void {
    if (this.step !== undefined) return;
    const isOfHook = this.startedByHooks.has(builtin("node:async_hooks").executionAsyncResource());
    if (isOfHook) this.step = id;
    this.passTurnTo(isOfHook ? "hooks" : "modules");
  }

  private onEndOfStep(id: number): void {
    if (id !== this.step) return;
    this.step = undefined;
    // The module that declared the hook goes on, with no step of its own.
    if (id === this.call) this.passTurnTo("modules");
  }

  private passTurnTo(turn: "hooks" | "modules"): void {
    if (turn === this.turn) return;
    this.noteChanges();
    this.turn = turn;
  }

  private noteChanges(): void {
    const now = this.host.env.snapshot();
    for (const name of namesThatDiffer(this.atStartOfTurn, now)) {
      if (this.turn === "hooks") this.setByHooks.add(name);
      else this.setByHooks.delete(name);
    }
    this.atStartOfTurn = now;
  }
}
