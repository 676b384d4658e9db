import { namesSetBy } from "../apply/state.ts";
import type { Plan } from "../apply/types.ts";
import { startAudit } from "../audit/start.ts";
import { loadedByModules } from "../host/autoload.ts";
import type { Host } from "../host/host.ts";
import { pathsFor } from "../host/paths.ts";
import { namesThatDiffer } from "../host/snapshot.ts";
import { withLoadedByNx } from "../load/nx.ts";
import { CATALOG } from "../run/catalog.ts";
import type { RunnerContext } from "../run/context.ts";

/** What a preset's setup file has set in Jest's sandbox, before the setup and not from an env file. */
function setInSandbox(host: Host): string[] {
  if (!host.outerEnv) return [];
  const loaded = loadedByModules(host, [host.cwd()]);
  return namesThatDiffer(host.outerEnv.snapshot(), host.env.snapshot()).filter((name) => !loaded.has(name));
}

/** Starts to record what this process reads, for `testenv audit`. */
export function auditFromHere(host: Host, context: RunnerContext, { state, fresh }: Plan): void {
  const isReadByConfig = (name: string): boolean => state.inputs.variables.some((input) => input.name === name);
  const runnersOwn = [...context.overwrittenNames ?? [], ...context.runnerOption?.values.keys() ?? []];
  runnersOwn.push(...setInSandbox(host));
  const folder = pathsFor(host.platform).resolve(host.cwd(), context.searchFolder ?? ".");
  const setup = { config: state.rules.configPath ?? "", folder, packageFolder: state.rules.packageFolder };
  startAudit(withLoadedByNx(host, folder), context.run, setup, fresh?.load, {
    setByRunner: runnersOwn.filter((name) => name !== "NODE_ENV" && !isReadByConfig(name)),
    setByConfig: namesSetBy(state),
    runnerPackages: Object.values(CATALOG).flatMap((runner) => runner.packages),
    isMain: context.searchesAgain === true && !context.isWorker,
  });
}
