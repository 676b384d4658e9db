// `bun test` ends with no exit event. The preload's `afterAll` is the last code that it runs, unless --bail ends the run
// first, --rerun-each starts another round, or another preload has an `afterAll` too.
import type { Session } from "../adapter.ts";
import { settingsOf } from "./settings.ts";
import type { BunTest } from "./test_module.ts";

function hasOtherPreload(settings: string): boolean {
  const lists = settings.matchAll(/(?:\bpreload\s*=\s*|(?:--preload|--require|--import| -r)[= ])(\[[^\]]*\]|\S+)/g);
  const names = Array.from(lists, (match) => match[1]).flatMap((list) => list.match(/[^\s"',[\]]+/g) ?? []);
  return names.some((name) => !name.startsWith("@testenv/core/"));
}

export function reportLastFile({ host, context, events }: Session, bunTest: BunTest): void {
  if (!events.lastFileEnded) return;
  const reportUnseen = (): void => events.cannotShow?.("lastFileEnded", "`bun test` has no exit event.");
  const settings = settingsOf(host, context.run);
  if (settings === undefined || hasOtherPreload(settings)) return reportUnseen();

  let roundsLeft = Number(/rerun-?each[\s=]+(\d+)/i.exec(settings)?.[1] ?? 1);
  if (roundsLeft > 1 || /\bbail\b/.test(settings)) reportUnseen();
  bunTest.afterAll(() => {
    roundsLeft--;
    if (roundsLeft <= 0) events.lastFileEnded?.();
  });
}
