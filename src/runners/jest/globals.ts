/** The key in Jest's `globals` by which the wrapper's options reach the setup of each test file. */
export const OPTIONS_GLOBAL = "__TESTENV_OPTIONS__";
