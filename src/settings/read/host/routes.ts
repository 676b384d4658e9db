// On a host, a value can come from a file that a variable names, and the test config has a say in every route.
import { TestEnvError } from "../../../base/error.ts";
import type { Reader } from "../../../formats/reader.ts";
import { cannotLoad } from "../../refusals.ts";
import type { Variable } from "../found.ts";
import type { Routes, VariableReading } from "../variables.ts";
import { valueInFile } from "./file_sources.ts";
import { guardedNamesAt, isNameOfField, namesAround, namesAt } from "./place_names.ts";
import type { TestRun } from "./test_run.ts";

/** Gives a variable that shows its text to `look` whenever it is read. */
function watched(variable: Variable, look: (text: string) => void): Variable {
  function value(): unknown {
    const text = variable.value();
    if (typeof text === "string") look(text);
    return text;
  }
  return { ...variable, value };
}

export function routesOn(reader: Reader, testRun: TestRun | undefined, { layout, found }: VariableReading): Routes {
  const { fileSuffix, prefix } = layout.options;
  if (fileSuffix && typeof fileSuffix !== "string") throw cannotLoad('"fileSuffix" must be text, as in "_FILE".');

  function inFile(name: string, pointer: Variable, rivals: Variable[]): Variable {
    function value(): string {
      const rival = rivals.find((variable) => variable.value() !== "");
      if (rival) {
        const error = new TestEnvError(`is also set by ${rival.source}, and only one of the two may be`);
        throw Object.assign(error, { fix: " Unset one of them." });
      }
      const text = valueInFile(`${pointer.value()}`, reader);
      if (text === "" && !layout.options.keepEmpty) {
        reader.warn(`${pointer.source} names an empty file, so it counts as unset.`);
      }
      return text;
    }
    return { name, source: pointer.source, isSecret: true, value };
  }

  /** `name` is the variable's name as the settings spell it. */
  function isAllowed(variable: Variable, name: string, path: readonly string[]): boolean {
    if (!testRun) return true;
    const names = namesAt(path, layout);
    const isDeclaredName = variable.name === names[0] && layout.fields.some((field) => field.variables[0] === name);
    // A test may well have assigned to a field's own variable, and the config has had its say on that name.
    if (variable.isInEnvironment && isDeclaredName) return testRun.allows(variable, [name]);
    // With no prefix, what `inherit` dropped under the name of a group, such as USER or MAIL, was the system's.
    const around = namesAround(path, layout).filter((outer) =>
      prefix || !outer.isGroup || testRun.isRemoved(outer.name)
    );
    return testRun.allows(variable, [name, ...names, ...around.map((outer) => outer.name)]);
  }

  function underConfig(variable: Variable, path: readonly string[]): Variable {
    const names = [variable.name, ...namesAt(path, layout), ...namesAround(path, layout).map(({ name }) => name)];
    const isSecret = variable.isSecret || names.some((name) => testRun?.isSecret(name));
    return watched(variable, (text) => {
      if (isSecret) found.secrets.push(text);
      testRun?.guard(variable, [variable.name, ...guardedNamesAt(path, layout)], text);
    });
  }

  return (name, path, claim) => {
    const allowedWith = (suffix: string): Variable[] =>
      claim(name + suffix).filter((variable) => isAllowed(variable, name + suffix, path));
    const direct = allowedWith("");
    const pointer = fileSuffix && allowedWith(fileSuffix).find(({ value }) => value() !== "");
    // `KEY_FILE` can be a field beside `KEY`.
    const isInFile = pointer && !isNameOfField(name + fileSuffix, path, layout);
    const candidates = isInFile ? [inFile(name, pointer, direct)] : direct;
    return candidates.map((variable) => underConfig(variable, path));
  };
}
