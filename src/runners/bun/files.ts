import { joinErrors } from "../../lifecycle/errors.ts";
import type { EndedFile, OtherCode } from "../../lifecycle/events.ts";
import type { Session } from "../adapter.ts";
import { onEachTestFile } from "./next_file.ts";
import { settingsOf } from "./settings.ts";
import { addFirstHook, type BunTest } from "./test_module.ts";

declare const Bun: { readonly main: string };

const WAY_OUT = "Pass --isolate to `bun test`, which needs a newer Bun than 1.2, " +
  "or run those tests separately.";

/** For a file that has its own preload and its own environment, as with --isolate. */
export function reportOneFile({ events, context }: Session, bunTest: BunTest): void {
  const { fileLoaded, fileEnded } = events;
  if (fileLoaded) bunTest.beforeAll(() => fileLoaded());
  if (fileEnded) bunTest.afterAll(() => void fileEnded({ path: context.testFile, sharedWith: "none" }));
}

/** For a process that has run only one file. Where the flags are not known, that file is taken to be alone. */
function isIsolated({ host, context }: Session): boolean {
  const settings = settingsOf(host, context.run);
  if (settings === undefined) return true;
  return /--parallel|--isolate|\bisolate\s*=\s*true/.test(settings) && !/--no-isolate|isolate\W+modules/.test(settings);
}

/** One process can run many files, and the preload runs only before the first. One file ends when the next is seen. */
export function reportManyFiles(session: Session, bunTest: BunTest): void {
  const { events } = session;
  const firstFile = Bun.main;
  const errors: Error[] = [];
  /** The `beforeAll` hooks of the user's preloads run between the first file's modules and its own hooks. */
  const hooksOfPreloads: OtherCode = { owner: "the run" };
  let current = firstFile;
  let hasSeenFile = false;

  function endFile(sharedWith: EndedFile["sharedWith"]): void {
    // A file in which no test ran may have had no first hook.
    events.otherCodeEnded?.(hooksOfPreloads);
    const error = events.fileEnded?.({ path: current, sharedWith });
    if (error) errors.push(error);
  }

  function beforeHooksOfFile(path: string): void {
    events.otherCodeEnded?.(hooksOfPreloads);
    if (path !== firstFile) events.fileLoaded?.();
  }

  bunTest.beforeAll(() => {
    events.fileLoaded?.();
    events.otherCodeStarts?.(hooksOfPreloads);
  });
  // With --rerun-each, the preload's hooks run for each round, and the file is not resolved again.
  bunTest.afterAll(() => {
    endFile(current === firstFile && isIsolated(session) ? "none" : "later files");
    // A throw would keep the `afterAll` hooks of the user's preloads from running.
    if (errors.length > 0) reportError(joinErrors(errors.splice(0)));
  });

  onEachTestFile(bunTest, (path) => {
    if (hasSeenFile && path === current) return;
    hasSeenFile = true;
    if (path !== current) endFile("later files");
    current = path;
    events.fileStarts?.({ path, isLoaded: false, wayOut: WAY_OUT });
    if (events.fileLoaded || events.otherCodeEnded) addFirstHook(bunTest, () => beforeHooksOfFile(path));
  });
}
