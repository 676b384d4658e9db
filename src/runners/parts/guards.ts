export { checkGuardsAgain } from "../../watch/guards_again.ts";
