// These are larger than all the rest of the command, so the npm package keeps them in a file of their own.
export { parse as parseCode } from "@babel/parser";
export { globSync } from "tinyglobby";
export { isMap, isScalar, isSeq, parseDocument as parseYaml } from "yaml";
