// A field can be set by several variables, and what the test config says of one holds for them all.
import { dotted, type Layout, namesOf, variableWord } from "../../describe/fields.ts";
import { shapeAt } from "../../describe/shape.ts";

/** The names for a field, a key of a record or an item of a list, best first. */
export function namesAt(path: readonly string[], layout: Layout): string[] {
  const { fields, naming } = layout;
  if (path.length === 0) return [];
  const field = fields.find((each) => dotted(each.path) === dotted(path));
  if (field) return namesOf(field);
  const word = variableWord(path.at(-1)!);
  if (path.length === 1) return [naming.prefix + word];
  return namesAt(path.slice(0, -1), layout).map((name) => name + naming.delimiter + word);
}

const isGroupAt = (path: readonly string[], { shape }: Layout): boolean => shapeAt(shape, path).fields.size > 0;

/** The names of the groups, records and lists that a place is in. */
export function namesAround(path: readonly string[], layout: Layout): { name: string; isGroup: boolean }[] {
  return path.flatMap((_, depth) => {
    const outer = path.slice(0, depth);
    return namesAt(outer, layout).map((name) => ({ name, isGroup: isGroupAt(outer, layout) }));
  });
}

/** The names whose guards a value must pass. A guard on a list or a record is meant for each value in it. */
export function guardedNamesAt(path: readonly string[], layout: Layout): string[] {
  const outer = path.slice(0, -1);
  const isItem = !isGroupAt(outer, layout) && !isGroupAt(path, layout);
  return [...namesAt(path, layout), ...isItem ? namesAt(outer, layout) : []];
}

/** Whether a name is that of a field, in the settings or in an item or a record's value that `path` leads into. */
export function isNameOfField(name: string, path: readonly string[], layout: Layout): boolean {
  const { fields, naming, shape } = layout;
  const groups = path.map((_, depth) => path.slice(0, depth + 1));
  const inner = groups.flatMap((group) => [...shapeAt(shape, group).fields.keys()].map((key) => [...group, key]));
  const names = [...fields.flatMap(namesOf), ...inner.flatMap((each) => namesAt(each, layout))];
  return names.some((each) => naming.key(each) === naming.key(name));
}
