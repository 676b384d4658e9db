// Every edit of a user's file is a list of these, so no character of the file is ever lost.

export interface Insertion {
  readonly at: number;
  readonly text: string;
}

/** Two at one place keep their order. */
export function insertAll(text: string, insertions: readonly Insertion[]): string {
  const inOrder = insertions.toSorted((one, other) => one.at - other.at);
  return inOrder.reduceRight((edited, { at, text: added }) => edited.slice(0, at) + added + edited.slice(at), text);
}

export function lineEndIn(text: string): string {
  return text.includes("\r\n") ? "\r\n" : "\n";
}

/** A new first member for the list or object whose bracket is at `open`, laid out as the one at `first` is. */
export function insertionAtStart(text: string, open: number, first: number | undefined, member: string): Insertion {
  if (first === undefined) return { at: open + 1, text: text[open] === "{" ? ` ${member} ` : member };
  const gap = text.slice(open + 1, first);
  const ownLine = /\r?\n[ \t]*(?=[^\n]*$)/.exec(gap)?.[0];
  if (!ownLine) return { at: open + 1 + gap.length - gap.trimStart().length, text: `${member}, ` };
  // A comment stays on the line of the bracket, or above the member that it is about.
  const comment = /^[ \t]*(\/\/[^\r\n]*)?(?=\r?\n)/.exec(gap)?.[0] ?? "";
  return { at: open + 1 + comment.length, text: `${ownLine}${member},` };
}
