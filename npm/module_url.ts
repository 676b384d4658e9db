// What esbuild puts in the place of `import.meta.url` in CommonJS.
import { builtin } from "../src/host/builtin.ts";

declare const __filename: string;

const url: string = builtin("node:url").pathToFileURL(__filename).href;

export { url as "import.meta.url" };
