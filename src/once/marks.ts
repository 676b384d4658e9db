// Marks stand in for text while a load is resolved. No real value can hold a NUL or half a surrogate pair.

/** Shows where another worker's id goes, even in a value that cannot be built again. */
export const WORKER_MARK = "\0";
/** A value that an earlier run saw and could not write down. What is built from it has the mark too. */
export const LOST_MARK = "\ud800";

export const isLost = (text: string | undefined): boolean => text !== undefined && !text.isWellFormed();

export function withWorkerId(text: string, workerId: number): string {
  return text.includes(WORKER_MARK) ? text.replaceAll(WORKER_MARK, String(workerId)) : text;
}

/** The lengths of the text before each mark. */
export function gapsOf(text: string): number[] {
  return text.split(WORKER_MARK).slice(0, -1).map((gap) => gap.length);
}

/** Undoes `withWorkerId`. */
export function markWorkerIds(text: string, gaps: number[], workerId: number): string {
  let marked = "", at = 0;
  for (const gap of gaps) {
    if (!text.startsWith(String(workerId), at + gap)) break;
    marked += text.slice(at, at + gap) + WORKER_MARK;
    at += gap + String(workerId).length;
  }
  return marked + text.slice(at);
}
