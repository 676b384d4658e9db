import { TestEnvError } from "../base/error.ts";

export const cannotDefine = (problem: string): TestEnvError =>
  new TestEnvError(`Cannot define the settings: ${problem}`);

export const cannotLoad = (problem: string): TestEnvError => new TestEnvError(`Cannot load the settings: ${problem}`);
