export { LeakGuard } from "../../watch/leak_guard.ts";
