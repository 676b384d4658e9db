// What came of one place that needs wiring, and how all of those are told.

export type Outcome =
  | { readonly kind: "wired"; readonly tool: string; readonly place: string; readonly added?: string }
  | { readonly kind: "already wired"; readonly tool: string; readonly place: string }
  | { readonly kind: "by hand"; readonly tool: string; readonly place: string; readonly lines: readonly string[] };

/** Scripts often share a config, which the first of them has wired up. */
function firstForEachPlace(outcomes: readonly Outcome[]): Outcome[] {
  const byPlace = new Map<string, Outcome>();
  for (const outcome of outcomes) {
    const key = `${outcome.tool} ${outcome.place} ${outcome.kind === "by hand"}`;
    if (!byPlace.has(key)) byPlace.set(key, outcome);
  }
  return [...byPlace.values()];
}

export function describeDone(outcomes: readonly Outcome[]): string[] {
  return firstForEachPlace(outcomes).flatMap((outcome) => {
    const { tool, place } = outcome;
    if (outcome.kind === "by hand") return [];
    if (outcome.kind === "already wired") return [`${tool} is already wired up in ${place}.`];
    return [`Wired up ${tool} in ${place}${outcome.added ? `, by adding ${outcome.added}` : ""}.`];
  });
}

/** The places that need the same lines are told together, since a workspace can have hundreds. */
export function describeLeft(outcomes: readonly Outcome[]): string[] {
  const groups = new Map<string, { tool: string; lines: readonly string[]; places: string[] }>();
  for (const outcome of firstForEachPlace(outcomes)) {
    if (outcome.kind !== "by hand") continue;
    const key = [outcome.tool, ...outcome.lines].join("\n");
    if (!groups.has(key)) groups.set(key, { ...outcome, places: [] });
    groups.get(key)!.places.push(outcome.place);
  }
  return [...groups.values()].flatMap(({ tool, places, lines }) => [
    `For ${tool}, add to ${places.join("; ")}:`,
    ...lines.map((line) => `  ${line}`),
  ]);
}

export function byHand({ name }: { name: string }, place: string, lines: string[]): Outcome {
  return { kind: "by hand", tool: name, place, lines };
}

export function alreadyWired({ name }: { name: string }, place: string): Outcome {
  return { kind: "already wired", tool: name, place };
}
