import type { AppliedState } from "../../apply/state.ts";
import { TestEnvError } from "../../base/error.ts";
import { currentHost } from "../../host/current.ts";
import type { Changes } from "../../host/host.ts";
import { namesThatDiffer, type Snapshot } from "../../host/snapshot.ts";
import type { RunnerContext } from "../../run/context.ts";
import { RUN_VARIABLE } from "../../run/run.ts";
import { RUN_ID } from "../../run/run_id.ts";
import { STREAM_READ_VARIABLE } from "../../run/streams.ts";
import { applyInMainProcess } from "../main_process.ts";

/** A load in the main process. It keeps the originals in memory, secrets too, so it can be done again after an edit. */
export class MainLoad {
  state!: AppliedState;
  private beforeLoad!: Snapshot;
  /** The environment as the last load left it. */
  applied!: Snapshot;
  private readonly context: Partial<RunnerContext>;

  constructor(context: Partial<RunnerContext>) {
    this.context = context;
    this.apply(context);
  }

  /** Takes back what the load wrote, except where someone has set another value since. */
  takeBack(): void {
    const { env } = currentHost();
    // A stream cannot be read again, so its values stay, and the applied state does the undoing.
    if (env.get(STREAM_READ_VARIABLE)) return;
    for (const name of namesThatDiffer(this.beforeLoad, this.applied)) {
      const isOfRun = name === RUN_ID || name === RUN_VARIABLE;
      if (!isOfRun && env.get(name) === this.applied[name]) env.set(name, this.beforeLoad[name]);
    }
  }

  /** Gives these variables, which were set only for the load to see, their earlier values where the config has no say. */
  forgetLoaded(earlier: Changes): void {
    const { env } = currentHost();
    const ofConfig = new Set(this.state.variables.map(({ name }) => name));
    for (const [name, value] of earlier) {
      if (!ofConfig.has(name)) env.set(name, value);
      this.beforeLoad[name] = value;
      this.applied[name] = env.get(name);
    }
  }

  /** After bad input the last load stays, and each test file reports what is wrong. */
  again(): void {
    const { env } = currentHost();
    const now = env.snapshot();
    const setSince = namesThatDiffer(this.applied, now);
    for (const name of setSince) env.set(name, this.applied[name]);
    this.takeBack();
    try {
      this.apply({ ...this.context, throwsOnError: true });
    } catch (error) {
      if (!(error instanceof TestEnvError)) throw error;
      for (const name of namesThatDiffer(env.snapshot(), now)) env.set(name, now[name]);
    }
    // What a global setup has set comes after the load, as it did the first time.
    for (const name of setSince) env.set(name, now[name]);
  }

  private apply(context: Partial<RunnerContext>): void {
    const { env } = currentHost();
    const beforeLoad = env.snapshot();
    this.state = applyInMainProcess(context);
    this.beforeLoad = beforeLoad;
    this.applied = env.snapshot();
  }
}
