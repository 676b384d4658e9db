import { currentHost, type OutputStream, printWarning } from "@testenv/core/internal";

export function print(stream: OutputStream, line: string): void {
  currentHost().print(stream, `${line}\n`);
}

export function warn(message: string): void {
  printWarning(currentHost(), message);
}
