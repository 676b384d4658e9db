// The scripts that run before a test script without being called by it.
import { fieldAt, type Tree } from "@testenv/core/internal";
import { dataIn, DENO_MANIFESTS, fromHere, MANIFEST, nearestFiles, NX_PROJECT, stringsIn } from "./project.ts";

/** Each task's name, with the names of those that it waits for. A name may also say which package it means. */
function waitedForIn(tasks: Tree | undefined): [task: string, earlier: string[]][] {
  const bare = (name: string): string => name.replace(/^\^|^.*#/, "");
  const all = tasks?.kind === "table" ? [...tasks.fields] : [];
  return all.map(([name, task]) => {
    const earlier = ["dependsOn", "dependencies"].flatMap((key) => stringsIn(fieldAt(task, [key])));
    return [bare(name), earlier.map(bare)];
  });
}

/** The names of the tasks that Turborepo, Nx or Deno run before those in `tests`, in any of `packages`. */
export function tasksBefore(tests: readonly string[], packages: readonly string[]): string[] {
  const ofPackages = packages.flatMap((folder) =>
    ["turbo.json", NX_PROJECT, MANIFEST, ...DENO_MANIFESTS].map((name) => fromHere(folder, name))
  );
  const files = new Set([...nearestFiles("turbo.json", "turbo.jsonc", "nx.json"), ...ofPackages]);
  const places = [["tasks"], ["pipeline"], ["targetDefaults"], ["targets"], ["nx", "targets"]];
  const tasks = [...files].map((file) => dataIn(file)).flatMap((data) =>
    places.flatMap((keys) => waitedForIn(fieldAt(data, keys)))
  );
  const reached = new Set(tests);
  // The loop also visits what it adds.
  for (const name of reached) {
    for (const [task, earlier] of tasks) if (task === name) earlier.forEach((each) => reached.add(each));
  }
  return [...reached].filter((name) => !tests.includes(name));
}
