// Configs with the reader's verdict, which the JSON Schema must share.

/** A testenv.toml, and the environment that it makes of `INHERITED`. */
export const INHERITED = { WHO: "ann", BLANK: "" };
export const GOOD = [
  ["", {}],
  ["A = 0x10\nB = 1_000\nC = +1.50e3\nD = 07:30:00\nE = false\nF = []", {
    A: "16",
    B: "1000",
    C: "+1.50e3",
    D: "07:30:00",
    E: "false",
    F: "",
  }],
  ['10 = "b"\n2 = { value = "{WHO}", transform = true }\n"a.b" = 1\nlog_level = 2', {
    10: "b",
    2: "ann",
    "a.b": "1",
    log_level: "2",
  }],
  ['env = ["A={NOPE:-{BLANK:-${WHO}}}", "B={NOPE:-{{x}}}", "C={{{WHO}}}$${WHO}"]', {
    A: "ann",
    B: "{x}",
    C: "{ann}$ann",
  }],
  ['env = ["env_files=1", "A*B=2", "u : r : WHO", "d:u:BLANK"]', {
    env_files: "1",
    "A*B": "2",
    WHO: undefined,
    BLANK: undefined,
  }],
  ['env = """\nA=1\n\nB={A}\n"""', { A: "1", B: "1" }],
  ['WHO = { value = "{NOPE}", transform = true, skip_if_set = true }', {}],
  ['[testenv.A]\nvalue = ["a", 1]\nseparator = ", "\n[testenv.options]', { A: "a, 1" }],
  ['"A*" = { may_leak = true }\nB = { may_leak = false }', {}],
  ['WHO = { required = true }\n"B*" = { secret = true }\nC = { required = false }', {}],
  ['"*O" = { unset = true }\n[platform.windows]\nA = 1\n[profile.test.platform.linux]\nB = 1', {
    WHO: undefined,
    B: "1",
  }],
];

/** A testenv.toml, and its error. */
export const BAD = [
  ['\nenv_file = ".env"', /^testenv.toml:2: .*Did you mean "env_files"/],
  ['Inherit = ["A"]', /Did you mean "inherit"/],
  ["[profiles.ci]", /Did you mean "profile"/],
  ["[testnev]\nA = 1", /Did you mean "testenv"/],
  ["env_files = 1", /"env_files": it must be a list of strings/],
  ['env_files_skip_if_set = "true"', /true or false/],
  ['leaks = "eror"', /Did you mean "error"/],
  ['profile = "ci"', /must be a table/],
  ["extends = 1", /must be a string/],
  ["options = { a = 1 }", /reserved/],
  ["testenv = 1", /must be a table/],
  ["[platform.macos]", /Did you mean "darwin"/],
  ["[platform.linux.profile.ci]", /in the order/],
  ['[profile.ci]\nextends = "x"', /top of the section/],
  ["[profile.unused]\nA = { valeu = 1 }", /^testenv.toml:2: .*Did you mean "value"/],
  ["A = { skip_if_set = true }", /has no value/],
  ['A = { value = 1, secret = "yes" }', /"secret": it must be true or false/],
  ["A = { unset = true, required = true }", /both unset and required/],
  ['A = { may_leak = "yes" }', /"may_leak": it must be true or false/],
  ["A = [[1]]", /flat list/],
  ["A = { value = { b = 1 } }", /JSON in quotes/],
  ['"A*" = 1', /pattern works only with/],
  ['"" = 1', /cannot be empty/],
  ['env = [\n"A=1",\n"DR:B=1"]', /^testenv.toml:3: .*Did you mean "D:R:"/],
  ['env = ["B"]', /has no "="/],
];
