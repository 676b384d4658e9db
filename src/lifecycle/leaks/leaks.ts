// The leak check, which the option `leaks` turns on for tests, for whole files or for both.
import { checksLeaks } from "../../apply/state.ts";
import type { LeakMode } from "../../config/types.ts";
import { printWarning } from "../../host/host.ts";
import type { Events } from "../events.ts";
import type { Setup } from "../setup.ts";
import { checkFiles } from "./files.ts";
import type { LeakCheck } from "./leak_check.ts";
import { checkTests } from "./tests.ts";
import { WatchedEnv } from "./watched_env.ts";

export function checkLeaks({ host, context, state: { rules }, warn }: Setup): Events[] {
  if (!checksLeaks(rules)) return [];
  const env = new WatchedEnv(host, rules.mayLeak, warn);
  const { tests, files } = rules.leaks;
  let isOff = false;

  function checkFor(mode: Exclude<LeakMode, "ignore">): LeakCheck {
    return { host, env, mode, testFile: context.testFile, warn, print: (finding) => printWarning(host, finding) };
  }

  const onUnseen: Events = {
    cannotShow(what, why) {
      if (what === "tests") {
        isOff = true;
        warn(`The leak check is off, because ${why}`);
      }
      if (what === "fileEnded" && files !== "ignore") warn(`leaks.files has no effect, because ${why}`);
    },
  };
  const ofTests = tests === "ignore" ? [] : [checkTests(checkFor(tests))];
  const ofFiles = files === "ignore" ? [] : [checkFiles(checkFor(files), () => isOff)];
  return [onUnseen, ...ofTests, ...ofFiles];
}
