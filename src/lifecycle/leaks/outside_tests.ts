import { namesThatDiffer, valueIn } from "../../host/snapshot.ts";
import type { Look } from "./watched_env.ts";

/** What the environment has been outside any test, since the setup ran. */
export class OutsideTests {
  /** The objects that `process.env` has been. */
  readonly objects: WeakSet<object> = new WeakSet();
  /** Only the variables that have changed are listed. */
  private readonly values = new Map<string, Set<string | undefined>>();
  private last: Look;

  constructor(first: Look) {
    this.last = first;
    this.objects.add(first.object);
  }

  note(look: Look): void {
    for (const name of namesThatDiffer(this.last.values, look.values)) {
      const values = this.values.get(name) ?? new Set([valueIn(this.last.values, name)]);
      values.add(valueIn(look.values, name));
      this.values.set(name, values);
    }
    this.objects.add(look.object);
    this.last = look;
  }

  valuesOf(name: string): Iterable<string | undefined> {
    return this.values.get(name) ?? [];
  }
}
