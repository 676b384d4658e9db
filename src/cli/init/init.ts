import { configIn, currentHost } from "@testenv/core/internal";
import { askFor, fs, textAt } from "../system.ts";
import { type Wiring, wirings } from "./runners.ts";
import { starterConfig } from "./starter.ts";

function wire({ runner, file, settings, line, text }: Wiring): string {
  const before = textAt(file);
  if (/^(?![ \t]*(\/\/|\/?\*))[^#\n]*@testenv\/core\/(setup|preload|vitest|jest)/m.test(settings ?? before)) {
    return `${runner} is already wired up in ${file}.`;
  }
  // Text that was not UTF-8 would not be written back as it was.
  if (text === undefined || text === before || before.includes("\ufffd")) {
    return `For ${runner}, add to ${file}:\n  ${line}`;
  }
  askFor("write");
  fs.writeFileSync(file, text);
  return `Wired up ${runner} in ${file}${
    before ? `, by adding @testenv/core/${runner === "Bun" ? "preload" : "setup"}` : ""
  }.`;
}

/** Writes a starter config and wires up the project's runners. Gives the lines to print. */
export function init(): string[] {
  askFor("read");
  const existing = configIn(currentHost(), process.cwd());
  if (!existing) {
    const text = starterConfig();
    askFor("write");
    fs.writeFileSync("testenv.toml", text, { flag: "wx" });
  }
  const config = existing ? `Kept the config in ${existing}.` : "Wrote testenv.toml. Add your variables there.";
  const all = wirings();
  const used = all.filter(({ isUsed }) => isUsed);
  if (used.length > 0) return [config, ...used.map(wire)];
  return [
    config,
    "Found no test runner. Add the line for yours:",
    ...all.map(({ runner, file, line }) => `  ${runner}, in ${file}: ${line}`),
  ];
}
