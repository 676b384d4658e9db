// On a host, a value can come from a file that a variable names, and the test config has a say in every route.
import { TestEnvError } from "../../base/error.ts";
import type { Reader } from "../../formats/reader.ts";
import type { Variable } from "../found.ts";
import type { Routes, VariableReading } from "../variables.ts";
import { valueIn } from "./file_sources.ts";
import type { TestRun } from "./test_run.ts";

export function routesOn(reader: Reader, testRun: TestRun | undefined, { layout, found }: VariableReading): Routes {
  const { fileSuffix } = layout.options;

  function noteIfSecret(variable: Variable, isSecret: boolean): Variable {
    function value(): unknown {
      const text = variable.value();
      if (typeof text === "string") found.secrets.push(text);
      return text;
    }
    return isSecret ? { ...variable, value } : variable;
  }

  function inFile(name: string, pointer: Variable, rivals: Variable[]): Variable {
    function value(): string {
      const rival = rivals.find((variable) => variable.value() !== "");
      if (rival) throw new TestEnvError(`is also set by ${rival.source}, and only one of the two may be`);
      return valueIn(`${pointer.value()}`, reader);
    }
    return noteIfSecret({ name, source: pointer.source, value }, true);
  }

  return (name, claim) => {
    const isAllowed = (variable: Variable): boolean => testRun?.allows(variable, name) ?? true;
    const direct = claim("").filter(isAllowed);
    const pointer = fileSuffix && claim(fileSuffix).filter(isAllowed).find(({ value }) => value() !== "");
    const candidates = pointer ? [inFile(name, pointer, direct)] : direct;
    if (!testRun) return candidates;
    return candidates.map((variable) => testRun.guard(noteIfSecret(variable, testRun.isSecret(name))));
  };
}
