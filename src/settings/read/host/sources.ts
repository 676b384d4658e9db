// The sources from the config file up to the environment, where there are files and a real environment.
import { collectWarnings } from "../../../base/error.ts";
import { didYouMean } from "../../../base/nearest.ts";
import { Reader } from "../../../formats/reader.ts";
import { isStillAutoloaded } from "../../../host/autoload.ts";
import type { Host } from "../../../host/host.ts";
import { pathsFor } from "../../../host/paths.ts";
import { type Watcher, watching } from "../../../host/watcher.ts";
import type { Inherited } from "../../../resolve/start.ts";
import { type Field, type Layout, namesOf } from "../../describe/fields.ts";
import { type Look, variableOf } from "../environment.ts";
import { readSource, type Variable } from "../found.ts";
import type { Platform } from "../platform.ts";
import { addVariables, placeOf } from "../undeclared.ts";
import { envFileVariables, isInTemplate } from "./env_file_variables.ts";
import { pathsIn, readFirstListed, readNamed, secretFiles } from "./file_sources.ts";
import { checkInnerValues } from "./inner_values.ts";
import { guardedNamesAt } from "./place_names.ts";
import { routesOn } from "./routes.ts";
import { testRunFinder } from "./test_run.ts";

/** The file from which Bun loaded a variable by itself, if nothing has set it since. */
function autoloadedFrom(host: Host, name: string): string | undefined {
  const loaded = host.autoloaded?.().get(name);
  if (!loaded?.path || !isStillAutoloaded(host, name, loaded)) return undefined;
  return pathsFor(host.platform).relative(host.cwd(), loaded.path);
}

function tellAudit(watcher: Watcher, { present, isDeclared }: Look, { fields, naming }: Layout): void {
  const presentKeys = present.map(naming.key);
  const isUnset = (field: Field): boolean => !namesOf(field).some((name) => presentKeys.includes(naming.key(name)));
  const unset = fields.filter((field) => !field.isGroup && isUnset(field)).map(({ variables }) => variables[0]);
  for (const name of [...present.filter(isDeclared), ...unset]) watcher.read(name, true);
  if (!present.every(isDeclared)) watcher.copy([]);
}

/** The environment as the references in env files see it. */
function startOfEnvFiles(
  host: Host,
  look: Look,
  { options }: Layout,
  isAutoloaded: (name: string) => boolean,
): Inherited {
  const allows: Inherited["allows"] = options.env ? () => true : host.env.allows;
  function get(name: string): { text: string } | undefined {
    const text = allows(name) ? look.get(name) : undefined;
    if (typeof text !== "string" || isAutoloaded(name)) return undefined;
    return text === "" && !options.keepEmpty ? undefined : { text };
  }
  return { get, names: () => [], allows };
}

/** For the undeclared variables of an env file. Without a prefix, they may well be another program's. */
function warningsOfUnknown(variables: Variable[], layout: Layout): string[] {
  if (layout.naming.prefix === "") return [];
  const unknown = variables.filter(({ name }) => placeOf(name, layout)?.group.shape.otherKeys === "refuses");
  const known = layout.fields.flatMap(namesOf);
  return unknown.map(({ name, source }) => `${source} is no setting, so it has no effect.${didYouMean(name, known)}`);
}

/** `LIMITS__FREE_FILE` is about the key `free`. */
function withoutSuffix(name: string, { naming, options: { fileSuffix } }: Layout): string {
  const hasSuffix = fileSuffix && naming.key(name).endsWith(naming.key(fileSuffix));
  return hasSuffix ? name.slice(0, -fileSuffix.length) : name;
}

export function sourcesOn(host: Host): Platform["addSources"] {
  const findTestRun = testRunFinder(host);
  /** The text of the streams that an earlier reading has used up. */
  const streams = new Map<string, string>();

  return (look, given, configFile) => {
    const { layout, found } = given;
    const { options, shape, fields } = layout;
    const testRun = findTestRun();
    const warn = collectWarnings(found.warnings);
    const reader = new Reader(host, warn, streams);
    const reading = { ...given, routes: routesOn(reader, testRun, given) };
    const loadedFrom = (name: string): string | undefined => options.env ? undefined : autoloadedFrom(host, name);
    const isAutoloaded = (name: string): boolean => loadedFrom(name) !== undefined;
    const autoloaded = look.present.filter(isAutoloaded);
    if (watching.watcher && !options.env) tellAudit(watching.watcher, look, layout);

    function add(variables: Variable[]): Variable[] {
      const start = found.assignments.length;
      const names = variables.map(({ name }) => withoutSuffix(name, layout));
      const undeclared = addVariables(variables, names, reading);
      checkInnerValues(start, variables, reading, testRun);
      return undeclared;
    }

    function addConfigFile(): void {
      if (configFile === undefined) found.assignments.push(...readFirstListed(options, shape, reader));
      else found.assignments.push(...readNamed(configFile, options, shape, reader));
    }

    function addSecretsFolders(): void {
      for (const folder of pathsIn(options, "secretsDir")) readSource(found, () => add(secretFiles(folder, reader)));
    }

    function addEnvFiles(): void {
      const paths = pathsIn(options, "envFiles");
      if (paths.length === 0) return;
      const start = startOfEnvFiles(host, look, layout, isAutoloaded);
      const isTakenAway = (name: string): boolean => testRun?.isTakenAway(name) ?? false;
      for (const variables of envFileVariables(paths, fields.flatMap(namesOf), start, reader, isTakenAway)) {
        const undeclared = add(variables).filter(({ name }) => !isInTemplate(name, paths));
        for (const warning of warningsOfUnknown(undeclared, layout)) warn(warning);
      }
    }

    if (testRun?.hasGuards) {
      found.checkGuards = (path, text) => {
        const names = guardedNamesAt(path, layout);
        testRun.guard({ name: names[0], source: "", value: () => text }, names, text);
      };
    }
    readSource(found, addConfigFile);
    readSource(found, addSecretsFolders);
    add(autoloaded.map((name) => variableOf(look, name, `${loadedFrom(name)} (loaded by Bun)`)));
    readSource(found, addEnvFiles);
    const others = look.present.filter((name) => !isAutoloaded(name));
    add(others.map((name) => variableOf(look, name, testRun?.setAt(name, look.get(name)))));
    return () => autoloaded.every(isAutoloaded) && findTestRun() === testRun;
  };
}
