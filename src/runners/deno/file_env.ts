// Under `deno test --parallel`, each file gets an environment of its own, as a layer over that of the process.
//
// Only the file with the id 1 applies its config to the process, so that native code sees values for tests too. The
// others take a copy first, and run their setup on that.
//
// Deno has no sign of --parallel, except in /proc. Without that, the first file takes itself to be alone until another
// has left a mark. Until then it writes to the process, and notes what it has replaced for the other to take back.
import { isHarmless } from "../../apply/harmless.ts";
import type { AppliedState } from "../../apply/state.ts";
import { STATE_VARIABLE, withAppliedState } from "../../apply/stored_state.ts";
import { checksum } from "../../base/checksum.ts";
import { TestEnvError } from "../../base/error.ts";
import { isSecretByName } from "../../base/secret_names.ts";
import { listNames } from "../../base/text.ts";
import { denoEnvironment, unstubbedDenoEnv } from "../../host/deno_env.ts";
import { type Environment, type Host, peek } from "../../host/host.ts";
import { sleep } from "../../host/io.ts";
import type { Snapshot } from "../../host/snapshot.ts";
import { OF_THE_PROCESS, takeOwnEnvironment } from "./own_env.ts";
import { type ClaimedId, claimWorkerId, FILES_PREFIX } from "./worker_id.ts";

/** By name, what the first file has replaced. `null` was unset, and `true` may be secret, so it is not noted. */
type Replaced = Record<string, string | null | true>;

const MILLISECONDS = { forFirstSetup: 1000, forSecret: 10_000 };

function waitUntil(isDone: () => boolean, mostMilliseconds: number): void {
  for (let waited = 0; !isDone() && waited < mostMilliseconds; waited += 2) sleep(2);
}

/** Patches the two methods of `Deno.env` that write. It can go once Deno tells a file that others run beside it. */
function patchWrites(beforeWrite: (name: string) => "to the process" | "again"): void {
  const unstubbed = unstubbedDenoEnv();
  const real = { ...unstubbed };
  const methods: Pick<Deno.Env, "set" | "delete"> = {
    set: (name, value) => (beforeWrite(name) === "again" ? unstubbed : real).set(name, value),
    delete: (name) => (beforeWrite(name) === "again" ? unstubbed : real).delete(name),
  };
  Object.assign(Deno.env, methods);
  Object.assign(unstubbed, methods);
}

export class FileEnvironment {
  readonly workerId: number;
  private readonly host: Host;
  /** That of the process, whatever is patched later. */
  private readonly shared: Environment = denoEnvironment({ ...unstubbedDenoEnv() });
  private readonly claim: ClaimedId;
  private readonly markName: string;
  private readonly notesName: string;
  /** What this file has replaced in the process. */
  private readonly originals = new Map<string, string | undefined>();
  private state: "shared" | "own" | "ended" = "shared";

  constructor(host: Host, isKnownAsParallel: boolean) {
    this.host = host;
    this.markName = `${FILES_PREFIX}${host.pid}_PARALLEL`;
    this.notesName = `${FILES_PREFIX}${host.pid}_REPLACED`;
    this.claim = claimWorkerId(this.shared, host.pid);
    this.workerId = this.claim.workerId;
    if (isKnownAsParallel || this.workerId > 1) this.shared.set(this.markName, "1");
  }

  get isParallel(): boolean {
    return this.shared.get(this.markName) !== undefined;
  }

  beforeSetup(): void {
    if (this.workerId === 1) return;
    // The first setup may have read a pipe, and a replay is quicker.
    waitUntil(() => this.shared.get(STATE_VARIABLE) !== undefined, MILLISECONDS.forFirstSetup);
    const secretsIn = (replaced: Replaced): string[] => Object.keys(replaced).filter((name) => replaced[name] === true);
    waitUntil(() => secretsIn(this.readNotes()).length === 0, MILLISECONDS.forSecret);

    const values = withAppliedState(this.host, () => this.copyOfShared());
    const replaced: Replaced = JSON.parse(values[this.notesName] ?? "{}");
    if (secretsIn(replaced).length > 0) {
      throw new TestEnvError(
        `Cannot give this test file its own environment: another one changed ${
          listNames(secretsIn(replaced))
        } before ` +
          "it was known that files run side by side. Set that in the config or with isolateEnv(), or drop --parallel.",
      );
    }
    for (const [name, value] of Object.entries(replaced)) values[name] = value as string | null ?? undefined;
    this.takeOwn(values);
  }

  /** Throws if a config would change what all the files that are running have in common. */
  requireSameProcess({ variables }: AppliedState): void {
    if (!this.isParallel || this.shared.get(STATE_VARIABLE) === undefined) return;
    const ofProcess = variables.filter(({ name }) => OF_THE_PROCESS.includes(name));
    const differing = ofProcess.filter((each) => each.checksum !== checksum(peek(this.shared, each.name)));
    if (differing.length === 0) return;
    throw new TestEnvError(
      `Cannot change ${listNames(differing.map(({ name }) => name))} for one test file: files that run side by side ` +
        "share the time zone, the home folder and the proxy. Drop --parallel, or give all files the same value.",
    );
  }

  afterSetup(): void {
    if (this.state === "own") return;
    if (this.isParallel) return this.takeOwn(this.copyOfShared());
    patchWrites((name) => {
      if (this.state !== "shared") return "to the process";
      if (!this.isParallel) {
        this.note(name);
        return "to the process";
      }
      const values = this.copyOfShared();
      for (const each of this.originals.keys()) values[each] = this.shared.get(each);
      this.putBack();
      this.takeOwn(values);
      return "again";
    });
  }

  /** Frees the id. After a file that has run alone, the next one finds what it has left, as without testenv. */
  end(): void {
    if (this.state === "ended") return;
    this.state = "ended";
    if (this.isParallel) this.putBack();
    else this.shared.set(this.notesName, undefined);
    this.claim.release();
  }

  private readNotes(): Replaced {
    return JSON.parse(this.shared.get(this.notesName) ?? "{}");
  }

  /** Where Deno allows only some names, the layer has just those that are changed. */
  private copyOfShared(): Snapshot {
    return this.shared.allows() ? this.shared.snapshot() : { [this.notesName]: this.shared.get(this.notesName) };
  }

  private takeOwn(values: Snapshot): void {
    this.state = "own";
    takeOwnEnvironment(this.host, values, (name, value) => {
      if (name !== "TESTENV_SHOWN" && !this.originals.has(name)) this.originals.set(name, this.shared.get(name));
      this.shared.set(name, value);
    });
  }

  private note(name: string): void {
    if (this.originals.has(name) || name === "TESTENV_SHOWN" || !this.shared.allows(name)) return;
    const value = this.shared.get(name);
    this.originals.set(name, value);
    const mayBeNoted = value === undefined || (!isSecretByName(name, value) && isHarmless(name, value));
    this.shared.set(this.notesName, JSON.stringify({ ...this.readNotes(), [name]: mayBeNoted ? value ?? null : true }));
  }

  private putBack(): void {
    for (const [name, value] of this.originals) this.shared.set(name, value);
    this.originals.clear();
    if (this.workerId === 1) this.shared.set(this.notesName, undefined);
  }
}
