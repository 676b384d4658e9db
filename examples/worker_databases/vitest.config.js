import testenv from "@testenv/core/vitest";

export default { plugins: [testenv()], test: { globals: true } };
