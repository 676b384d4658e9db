// For an adapter whose runner cannot fail the very test or file that an error is about.
import { TestEnvError, withoutStack } from "../base/error.ts";
import { quote } from "../base/text.ts";

export function joinErrors(errors: readonly Error[]): Error {
  return withoutStack(new TestEnvError(errors.map(({ message }) => message).join("\n")));
}

export function inTest(name: string, { message }: Error): Error {
  return withoutStack(new TestEnvError(`In ${quote(name)}: ${message}`));
}
