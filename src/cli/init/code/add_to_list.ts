// Puts an item first in a list of a config that is code. The config can be an object, a function, a name, a call that
// passes an object on, or an export of another file of the project. Where it cannot be sure, it gives nothing.
import type { CallExpression, Node, ObjectExpression, ObjectProperty } from "@babel/types";
import { type Insertion, insertionAtStart } from "../insertions.ts";
import { type Import, quoted } from "./imports.ts";
import { nodesIn, type Source, textOf } from "./source.ts";
import { exportOf, follow, type Imported, importsOf, isFunction, nameIn, resultsOf, type Value } from "./values.ts";

export interface ListItem {
  readonly key: string;
  /** A module's name. With `plugin`, the item is a call of that module's default export, under this name. */
  readonly specifier: string;
  readonly plugin?: string;
}

/** An insertion, with the file that it is for and the names that it uses. */
export interface Edit extends Insertion {
  readonly source: Source;
  readonly imports?: readonly Import[];
}

/** There are no edits if the list has the item already. */
type Plan = Edit[] | undefined;

/** The modules whose `defineConfig` and its like give the config that they are given, with more in it at most. */
const PASSES_ON =
  /^(vite|vite-plus|vitest\/config|astro\/config|@nuxt\/test-utils\/config|@cloudflare\/vitest-[\w-]+\/config)(\.js)?$/;
const MERGE_CONFIG: Import = { specifier: "vitest/config", name: "mergeConfig", local: "mergeConfig" };
const MOST_DEPTH = 12;

function textOfItem(source: Source, { specifier, plugin }: ListItem): string {
  return plugin ? `${plugin}()` : quoted(source, specifier);
}

function editsFor(source: Source, item: ListItem, insertions: Insertion[], more: Import[] = []): Edit[] {
  const own = item.plugin ? [{ specifier: item.specifier, name: "default", local: item.plugin }] : [];
  return insertions.map((insertion) => ({ ...insertion, source, imports: [...more, ...own] }));
}

function around({ start, end }: Node, before: string, after: string): Insertion[] {
  return [{ at: start!, text: before }, { at: end!, text: after }];
}

function hasItem(source: Source, list: Node, { specifier, plugin }: ListItem): boolean {
  const imports = importsOf(source);
  return nodesIn(list).some((node) => {
    if (!plugin) return node.type === "StringLiteral" && node.value === specifier;
    return node.type === "CallExpression" && imports.get(nameIn(node.callee) ?? "")?.specifier === specifier;
  });
}

function insertionsInto(source: Source, { value, shorthand }: ObjectProperty, item: ListItem): Insertion[] | undefined {
  const text = textOfItem(source, item);
  if (value.type === "ArrayExpression") {
    return [insertionAtStart(source.text, value.start!, value.elements[0]?.start ?? undefined, text)];
  }
  // Vite flattens its plugins, and passes over what is undefined.
  if (!item.plugin && value.type !== "StringLiteral") return undefined;
  return shorthand ? [{ at: value.end!, text: `: [${text}, ${item.key}]` }] : around(value, `[${text}, `, "]");
}

function addToObject(source: Source, object: ObjectExpression, item: ListItem, depth: number): Plan {
  const { properties } = object;
  const text = textOfItem(source, item);
  // The last of these decides what the list is.
  const last = properties.findLast((each) =>
    each.type === "SpreadElement" || each.computed || nameIn(each.key) === item.key
  );
  if (!last) {
    const member = `${item.key}: [${text}]`;
    return editsFor(source, item, [
      insertionAtStart(source.text, object.start!, properties[0]?.start ?? undefined, member),
    ]);
  }
  if (last.type === "ObjectProperty" && !last.computed) {
    if (hasItem(source, last.value, item)) return [];
    const insertions = insertionsInto(source, last, item);
    return insertions && editsFor(source, item, insertions);
  }
  if (last.type === "SpreadElement" && planFor(source, { source, node: last.argument }, item, depth)?.length === 0) {
    return [];
  }
  if (!item.plugin) return undefined;
  return editsFor(source, item, around(object, `mergeConfig({ ${item.key}: [${text}] }, `, ")"), [MERGE_CONFIG]);
}

function addToCall(source: Source, call: CallExpression, item: ListItem, depth: number): Plan {
  const planOf = (node: Node | undefined): Plan => node && planFor(source, { source, node }, item, depth);
  const callee = follow(source, { source, node: call.callee });
  if (!callee) return undefined;
  if (!("specifier" in callee)) return planFor(source, callee, item, depth);
  if (!PASSES_ON.test(callee.specifier)) return undefined;
  if (callee.name !== MERGE_CONFIG.name) {
    return /^(define|getVite)/.test(callee.name) ? planOf(call.arguments[0]) : undefined;
  }

  // It joins the lists of both, so one will do. The file's own is the better place.
  const plans = call.arguments.slice(0, 2).map(planOf).filter((plan) => plan !== undefined);
  return plans.find((plan) => plan.length === 0) ?? plans.findLast(([edit]) => edit.source === source) ?? plans.at(-1);
}

/** For a config that can be any of `nodes`. */
function addToEach(source: Source, nodes: (Node | null | undefined)[], item: ListItem, depth: number): Plan {
  const plans = nodes.map((node) => node ? planFor(source, { source, node }, item, depth) : undefined);
  return plans.length > 0 && plans.every((plan) => plan !== undefined) ? plans.flat() : undefined;
}

/** Code that assigns the list, or copies into the config, may replace what is written in the object. */
function mayReplaceList(source: Source, { key }: ListItem): boolean {
  const isList = (node: Node): boolean => node.type === "MemberExpression" && nameIn(node.property) === key;
  return source.nodes.some((node) => {
    if (node.type === "AssignmentExpression") return isList(node.left);
    if (node.type === "UnaryExpression") return node.operator === "delete" && isList(node.argument);
    return node.type === "CallExpression" &&
      /^Object\.assign\((?!\s*(process|import\.meta)\.env)/.test(textOf(source, node));
  });
}

function planFor(from: Source, start: Value | Imported | undefined, item: ListItem, depth: number): Plan {
  const value = depth < MOST_DEPTH ? follow(from, start) : undefined;
  if (!value || "specifier" in value) return undefined;
  const { source, node } = value;
  if (mayReplaceList(from, item) || mayReplaceList(source, item)) return undefined;
  if (node.type === "ObjectExpression") return addToObject(source, node, item, depth + 1);
  if (node.type === "CallExpression") return addToCall(source, node, item, depth + 1);
  if (node.type === "ConditionalExpression") {
    return addToEach(source, [node.consequent, node.alternate], item, depth + 1);
  }
  return isFunction(node) ? addToEach(source, resultsOf(node), item, depth + 1) : undefined;
}

export function addToList(source: Source, item: ListItem): Edit[] | undefined {
  return planFor(source, exportOf(source, "default"), item, 0);
}
