import { MAX_DEPTH } from "../../base/limits.ts";
import { listNames } from "../../base/text.ts";
import { fromWord } from "../convert/convert.ts";
import { dotted, isWithin } from "../describe/fields.ts";
import { childShape, isIndex, isRecord, type Shape, shapeAt, variantOf } from "../describe/shape.ts";
import type { Assignment, Problem } from "../read/found.ts";
import { isCollection } from "../values/kinds.ts";
import { type Data, dig, isPlain, parentOf, plainCopy } from "../values/plain_data.ts";

/** Whether a higher source replaces the whole value that has the problem. An object would only be merged with it. */
export function isOverridden({ path, rank }: Problem, assignments: Assignment[]): boolean {
  if (path === undefined || rank === undefined) return false;
  return assignments.slice(rank).some((higher) => {
    const value = isWithin(path, higher.path) ? dig(higher.value, path.slice(higher.path.length)) : undefined;
    return value !== undefined && !isPlain(value);
  });
}

/** Whether an assignment gives a field inside the object at `path`. */
function addsTo({ path: own, value }: Assignment, path: readonly string[]): boolean {
  if (own.length > path.length) return isWithin(own, path);
  return isWithin(path, own) && isPlain(dig(value, path.slice(own.length)));
}

/** A field's own default, or its part of the default of a group that it is in. */
export function defaultAt(root: Shape, path: readonly string[]): unknown {
  for (let depth = 1; depth <= path.length; depth++) {
    const value = dig(shapeAt(root, path.slice(0, depth)).default, path.slice(depth));
    if (value !== undefined) return value;
  }
  return undefined;
}

/** The input for the schema, and where each part of it came from. */
export class Merged {
  readonly data: Data = {};
  readonly problems: Problem[] = [];
  /** The lists that a variable or a flag has reached into, by their dotted paths. */
  readonly indexed = new Set<string>();
  private readonly root: Shape;
  /** What gave each value that is no group, by its dotted path. */
  private readonly winners = new Map<string, { assignment: Assignment; source: string }>();
  /** The objects that a source gave as a whole. */
  private readonly wholes = new Set<string>();
  /** While items are being set, a list is an object with its indexes as keys. So a huge index makes no huge list. */
  private readonly openLists = new WeakSet<object>();

  /** `assignments` are from the lowest rank to the highest. */
  constructor(assignments: Assignment[], root: Shape) {
    this.root = root;
    for (const assignment of assignments) {
      const path = assignment.anyCase ? this.spelt(assignment.path) : assignment.path;
      if (path.includes("__proto__")) continue;
      const isAlone = assignment.text !== undefined &&
        !assignments.some((other) => other !== assignment && addsTo(other, path));
      this.openListsOn(path);
      this.put(path, isAlone ? assignment.text : plainCopy(assignment.value), assignment);
    }
    this.complete(this.data, root, []);
  }

  /** The sources of a field, or of everything in a group, as a list. It is empty if nothing set it. */
  sourcesOf(path: readonly string[]): string {
    const wanted = `${dotted(path)}.`;
    const isRelated = (known: string): boolean => `${known}.`.startsWith(wanted) || wanted.startsWith(`${known}.`);
    const related = [...this.winners].filter(([known]) => path.length === 0 || isRelated(known));
    return listNames([...new Set(related.map(([, { source }]) => source))]);
  }

  winnerAt(path: readonly string[]): Assignment | undefined {
    return this.winners.get(dotted(path))?.assignment;
  }

  valueAt(path: readonly string[]): unknown {
    return dig(this.data, path);
  }

  /** `path` with each key of a record as an earlier source spelt it. */
  private spelt(path: readonly string[]): string[] {
    const spelt: string[] = [];
    for (const key of path) {
      const group = this.valueAt(spelt);
      const isKnown = shapeAt(this.root, spelt).fields.has(key);
      const keys = isPlain(group) && !isKnown && !Object.hasOwn(group, key) ? Object.keys(group) : [];
      spelt.push(keys.find((each) => each.toLowerCase() === key.toLowerCase()) ?? key);
    }
    return spelt;
  }

  /** Opens each list that `path` leads into. It starts from a lower source's list, or else from the default. */
  private openListsOn(path: readonly string[]): void {
    for (let depth = 1; depth < path.length; depth++) {
      const listPath = path.slice(0, depth);
      const present = this.valueAt(listPath);
      if (!isIndex(shapeAt(this.root, listPath), path[depth]) || this.openLists.has(present as object)) continue;
      const start = plainCopy(present ?? defaultAt(this.root, listPath));
      const winner = this.winners.get(dotted(listPath));
      const list = this.groupAt(listPath);
      Object.assign(list, isCollection(start) ? [...start] : []);
      if (winner) Object.keys(list).forEach((index) => this.winners.set(dotted([...listPath, index]), winner));
      this.openLists.add(list);
      this.indexed.add(dotted(listPath));
    }
  }

  private closeList(list: Data, path: string[]): unknown[] {
    const items: unknown[] = [];
    while (Object.hasOwn(list, items.length)) items.push(list[items.length]);
    for (const index of Object.keys(list).slice(items.length)) {
      const message = `leaves a gap in its list, whose next index is ${items.length}`;
      const item = [...path, index];
      this.problems.push({ path: item, message, source: this.sourcesOf(item), fix: " Use that index." });
    }
    return items;
  }

  /** Once a union's variant is known, its own fields decide what is read, and how text is converted. */
  private convertFor(variant: Shape, union: Shape, group: Data, path: string[]): void {
    for (const key of union.fields.keys()) {
      const isRefused = variant.otherKeys === "refuses" && !variant.fields.has(key);
      if (isRefused && !this.winnerAt([...path, key])?.isData) delete group[key];
    }
    for (const [key, shape] of variant.fields) {
      const value = dig(group, [key]);
      const winner = this.winnerAt([...path, key]);
      if (!winner || winner.isData || typeof value === "object") continue;
      const isText = typeof value === "string";
      if (isText !== shape.types.has("string")) group[key] = fromWord(winner.written ?? String(value), shape);
    }
  }

  /** The group at `path`, which takes the place of any other value there. */
  private groupAt(path: readonly string[]): Data {
    let group = this.data;
    for (const [at, key] of path.entries()) {
      if (!isPlain(dig(group, [key]))) {
        group[key] = {};
        this.winners.delete(dotted(path.slice(0, at + 1)));
      }
      group = group[key] as Data;
    }
    return group;
  }

  private put(path: readonly string[], value: unknown, assignment: Assignment): void {
    if (isPlain(value) && path.length < MAX_DEPTH) {
      this.groupAt(path);
      this.wholes.add(dotted(path));
      for (const [key, field] of Object.entries(value)) this.put([...path, key], field, assignment);
      return;
    }
    const key = path.at(-1);
    if (key === undefined) return;
    const group = this.groupAt(parentOf(path));
    if (isPlain(group[key])) {
      const replaced = [...this.winners.keys()].filter((known) => known.startsWith(`${dotted(path)}.`));
      for (const known of replaced) this.winners.delete(known);
    }
    group[key] = value;
    this.winners.set(dotted(path), { assignment, source: assignment.source(path) });
  }

  /** Gives a partly set group the rest of its default, and makes a required group so that the defaults inside apply. */
  private complete(group: Data, declared: Shape, path: string[], inherited?: unknown): void {
    const defaults = plainCopy(inherited ?? declared.default);
    // A value for a whole record replaces its default.
    const isReplaced = isRecord(declared) && this.wholes.has(dotted(path));
    let fallbacks = isPlain(defaults) && !isReplaced ? defaults : {};
    const variant = variantOf({ ...fallbacks, ...group }, declared);
    if (declared.variants.length > 0 && (!variant || variant !== variantOf(fallbacks, declared))) fallbacks = {};
    if (variant) this.convertFor(variant, declared, group, path);

    const shape = variant ?? declared;
    for (const key of new Set([...shape.fields.keys(), ...Object.keys(fallbacks), ...Object.keys(group)])) {
      const child = childShape(shape, key);
      const fallback = dig(fallbacks, [key]);
      if (!Object.hasOwn(group, key)) {
        if (fallback !== undefined) group[key] = fallback;
        else if (shape.required.has(key) && child.fields.size > 0 && child.default === undefined) group[key] = {};
      }
      const value = dig(group, [key]);
      if (!isPlain(value) || path.length >= MAX_DEPTH) continue;
      this.complete(value, child, [...path, key], fallback);
      if (this.openLists.has(value)) group[key] = this.closeList(value, [...path, key]);
    }
  }
}
