import { MAX_DEPTH } from "../base/limits.ts";
import { fromWord } from "./convert.ts";
import { dotted, isWithin } from "./fields.ts";
import { type Data, dig, isPlain, plainCopy } from "./plain_data.ts";
import { childShape, isRecord, type Shape, shapeAt, variantOf } from "./schemas/shape.ts";

/** One source's value for one field or group. */
export interface Assignment {
  readonly path: readonly string[];
  readonly value: unknown;
  /** What to give in its place if nothing else is merged with it, for an object that parses text itself. */
  readonly text?: string;
  /** It was not given as text, and is not converted. */
  readonly isData?: boolean;
  /** The path came from a variable, so a key of a record matches in any case. */
  readonly anyCase?: boolean;
  /** Where it came from, as messages say it. It is given the path of a field inside the value. */
  source(path: readonly string[]): string;
}

/** Something wrong with a source, found before the schema is asked. */
export interface Problem {
  readonly path?: readonly string[];
  readonly message: string;
  readonly source?: string;
  /** How many assignments came before it. */
  readonly rank?: number;
}

/** What a source gives. */
export interface Found {
  readonly assignments: Assignment[];
  readonly problems: Problem[];
}

/** Whether a higher source replaces the whole value that has the problem. An object would only be merged with it. */
export function isOverridden({ path, rank }: Problem, assignments: Assignment[]): boolean {
  return path !== undefined && rank !== undefined && assignments.slice(rank).some((higher) => {
    const value = isWithin(path, higher.path) ? dig(higher.value, path.slice(higher.path.length)) : undefined;
    return value !== undefined && !isPlain(value);
  });
}

/** Whether an assignment gives a field inside the object at `path`. */
function addsTo({ path: own, value }: Assignment, path: readonly string[]): boolean {
  return own.length > path.length
    ? isWithin(own, path)
    : isWithin(path, own) && isPlain(dig(value, path.slice(own.length)));
}

/** The input for the schema, and where each part of it came from. */
export class Merged {
  readonly data: Data = {};
  private readonly sources = new Map<string, string>();
  /** The objects that a source gave as a whole, and the fields that were not given as text. */
  private readonly wholes = new Set<string>();
  private readonly unconverted = new Set<string>();

  /** `assignments` are from the lowest rank to the highest. */
  constructor(assignments: Assignment[], shape: Shape) {
    for (const assignment of assignments) {
      const path = assignment.anyCase ? this.spelt(assignment.path, shape) : assignment.path;
      const isAlone = assignment.text !== undefined &&
        !assignments.some((other) => other !== assignment && addsTo(other, path));
      if (!path.includes("__proto__")) {
        this.put(path, isAlone ? assignment.text : plainCopy(assignment.value), assignment);
      }
    }
    this.complete(this.data, shape, []);
  }

  /** The sources of a field, or of everything in a group. None means that nothing set it. */
  sourcesOf(path: readonly string[]): string[] {
    const wanted = dotted(path);
    const related = [...this.sources].filter(([known]) =>
      wanted === "" || `${known}.`.startsWith(`${wanted}.`) || wanted.startsWith(`${known}.`)
    );
    return [...new Set(related.map(([, source]) => source))];
  }

  valueAt(path: readonly string[]): unknown {
    return dig(this.data, path);
  }

  /** `path` with each key of a record as an earlier source spelt it. */
  private spelt(path: readonly string[], shape: Shape): string[] {
    const spelt: string[] = [];
    for (const key of path) {
      const group = this.valueAt(spelt), isKnown = shapeAt(shape, spelt).properties.has(key);
      const keys = isPlain(group) && !isKnown && !Object.hasOwn(group, key) ? Object.keys(group) : [];
      spelt.push(keys.find((each) => each.toLowerCase() === key.toLowerCase()) ?? key);
    }
    return spelt;
  }

  /** Once a union's variant is known, its own types decide how text is converted. */
  private convertFor(variant: Shape, group: Data, path: string[]): void {
    for (const [key, shape] of variant.properties) {
      const value = dig(group, [key]), at = dotted([...path, key]);
      if (!this.sources.has(at) || this.unconverted.has(at) || typeof value === "object") continue;
      if (typeof value === "string" ? !shape.types.has("string") : shape.types.has("string")) {
        group[key] = fromWord(String(value), shape);
      }
    }
  }

  private groupAt(path: readonly string[]): Data {
    let group = this.data;
    path.forEach((key, at) => {
      if (!Object.hasOwn(group, key) || !isPlain(group[key])) {
        group[key] = {};
        this.sources.delete(dotted(path.slice(0, at + 1)));
      }
      group = group[key] as Data;
    });
    return group;
  }

  private put(path: readonly string[], value: unknown, assignment: Assignment): void {
    if (isPlain(value) && path.length < MAX_DEPTH) {
      this.groupAt(path);
      this.wholes.add(dotted(path));
      for (const [key, field] of Object.entries(value)) this.put([...path, key], field, assignment);
    } else if (path.length > 0) {
      const group = this.groupAt(path.slice(0, -1)), key = path[path.length - 1];
      if (isPlain(group[key])) {
        for (const known of this.sources.keys()) if (known.startsWith(`${dotted(path)}.`)) this.sources.delete(known);
      }
      group[key] = value;
      this.sources.set(dotted(path), assignment.source(path));
      this.unconverted[assignment.isData ? "add" : "delete"](dotted(path));
    }
  }

  /** Gives a partly set group the rest of its default, and makes a required group so that the defaults inside apply. */
  private complete(group: Data, shape: Shape, path: string[], inherited?: unknown): void {
    const defaults = plainCopy(inherited ?? shape.default);
    // A value for a whole record replaces its default.
    let fallbacks = isPlain(defaults) && !(isRecord(shape) && this.wholes.has(dotted(path))) ? defaults : {};
    if (shape.variants.length > 0) {
      const variant = variantOf({ ...fallbacks, ...group }, shape);
      if (!variant || variant !== variantOf(fallbacks, shape)) fallbacks = {};
      if (variant) this.convertFor(shape = variant, group, path);
    }
    for (const key of new Set([...shape.properties.keys(), ...Object.keys(fallbacks), ...Object.keys(group)])) {
      const child = childShape(shape, key);
      const fallback = Object.hasOwn(fallbacks, key) ? fallbacks[key] : undefined;
      if (!Object.hasOwn(group, key)) {
        if (fallback !== undefined) group[key] = fallback;
        else if (shape.required.has(key) && child.properties.size > 0 && child.default === undefined) group[key] = {};
      }
      const value = Object.hasOwn(group, key) && group[key];
      if (isPlain(value) && path.length < MAX_DEPTH) this.complete(value, child, [...path, key], fallback);
    }
  }
}
