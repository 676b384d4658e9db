// Generated suites, and a model of the definition of a leak that judges what a run of one did.
import assert from "node:assert/strict";
import fc from "fast-check";

const NAMES = ["A", "B"];
const name = fc.constantFrom(...NAMES);
const slot = fc.constantFrom(0, 1);
const step = fc.oneof(
  fc.record({ does: fc.constant("set"), name, value: fc.constantFrom("1", "2", "3", "4") }),
  fc.record({ does: fc.constant("delete"), name }),
  fc.record({ does: fc.constant("save"), slot }),
  fc.record({ does: fc.constant("restore"), slot }),
);
const steps = fc.array(step, { maxLength: 3 });
const hook = fc.option(steps, { freq: 2 });

/** A suite whose `describe` blocks go `depth` levels deep. */
export function suitePlan(depth) {
  return fc.record({
    module: steps,
    hooks: fc.record({ beforeAll: hook, beforeEach: hook, afterEach: hook, afterAll: hook }),
    tests: fc.array(steps, { minLength: 1, maxLength: 3 }),
    children: depth === 0 ? fc.constant([]) : fc.array(suitePlan(depth - 1), { maxLength: 2 }),
  });
}

/**
 * Declares a suite's hooks and tests. Each one tells `log` what it saw and did. The names of its variables and tests
 * start with `prefix`. This function's source goes into test files, so it uses nothing from outside itself.
 */
export function declareSuite(plan, prefix, runner, env, log) {
  const look = () => ({ A: env[prefix + "A"] ?? null, B: env[prefix + "B"] ?? null });
  const slots = [look(), look()];
  let testCount = 0;

  function run(phase, steps, title) {
    const entry = { phase, title, looks: [look()], written: [] };
    function write(name, value) {
      if (value === null) delete env[prefix + name];
      else env[prefix + name] = value;
      entry.written.push(name);
    }
    for (const step of steps) {
      if (step.does === "set") write(step.name, step.value);
      if (step.does === "delete") write(step.name, null);
      if (step.does === "save") slots[step.slot] = look();
      if (step.does === "restore") Object.entries(slots[step.slot]).forEach(([name, value]) => write(name, value));
      entry.looks.push(look());
    }
    log(entry);
  }

  function declare({ module, hooks, tests, children }) {
    run("module", module);
    for (const [phase, steps] of Object.entries(hooks)) {
      if (steps) runner[phase](() => run(phase, steps));
    }
    for (const steps of tests) {
      const title = `${prefix}test${testCount++}`;
      runner.test(title, () => run("body", steps, title));
    }
    for (const child of children) runner.describe("group", () => declare(child));
  }
  declare(plan);
}

const startOf = (entry) => entry.looks[0];
const endOf = (entry) => entry.looks.at(-1);
const isInTest = (entry) => ["beforeEach", "body", "afterEach"].includes(entry.phase);

/** Puts the entries of each test in a list. Any other entry is a list by itself. */
function group(trace) {
  const groups = [];
  for (const entry of trace) {
    const last = groups.at(-1)?.at(-1);
    const continues = entry.phase === "afterEach" || last?.phase === "beforeEach";
    if (continues) groups.at(-1).push(entry);
    else groups.push([entry]);
  }
  return groups;
}

/**
 * "unclear" is where the definition depends on what no check can see: a value that came and went inside one module or
 * hook, or a write that changed nothing.
 */
function judge(entries, name, outside, { showsBodyStart }) {
  const body = entries.find((entry) => entry.phase === "body");
  const cleanUps = entries.filter((entry) => entry.phase === "afterEach");
  const before = startOf(entries[0])[name];
  const bodyStart = showsBodyStart ? startOf(body)[name] : before;
  const bodyEnd = endOf(body)[name];
  const after = endOf(entries.at(-1))[name];

  if (bodyEnd === bodyStart || after === bodyStart || after === before) return "innocent";
  if (!outside.ever.has(after)) return after === bodyEnd || outside.ever.size === 1 ? "guilty" : "unclear";
  if (!cleanUps.some((entry) => entry.written.includes(name))) return "unclear";
  const isVisible = outside.betweenTests.has(after) || (outside.betweenTests.size > 1 && after !== bodyEnd);
  return isVisible ? "innocent" : "unclear";
}

/** Checks what the leak check did in a run against the model. It gives the model's verdict on each test. */
export function checkRun(trace, blamed, knowledge) {
  const outside = Object.fromEntries(NAMES.map((name) => [name, { ever: new Set(), betweenTests: new Set([null]) }]));
  const groups = group(trace);
  const verdicts = [];

  for (const [index, entries] of groups.entries()) {
    const [first] = entries;
    const end = endOf(entries.at(-1));
    const next = groups[index + 1] && startOf(groups[index + 1][0]);
    if (!isInTest(first)) {
      for (const name of NAMES) first.looks.forEach((look) => outside[name].ever.add(look[name]));
      if (next) assert.deepEqual(next, end, `What a ${first.phase} set did not stay.`);
      continue;
    }

    const { title } = entries.find((entry) => entry.phase === "body");
    for (let at = 1; at < entries.length; at++) {
      assert.deepEqual(startOf(entries[at]), endOf(entries[at - 1]), `The check changed something during ${title}.`);
    }

    const ofNames = NAMES.map((name) => {
      const before = startOf(first)[name];
      outside[name].ever.add(before);
      outside[name].betweenTests.add(before);
      const isCleanedUp = entries.some((entry) => entry.phase === "afterEach" && entry.written.includes(name));
      if (next && !isCleanedUp) assert.equal(next[name], before, `${name} was not put back after ${title}.`);
      if (next) assert.ok([before, end[name]].includes(next[name]), `${name} has a strange value after ${title}.`);
      return judge(entries, name, outside[name], knowledge);
    });
    const verdict = ["guilty", "unclear", "innocent"].find((each) => ofNames.includes(each));
    if (verdict !== "unclear") assert.equal(blamed.includes(title), verdict === "guilty", `${title} is ${verdict}.`);
    verdicts.push(verdict);
  }
  return verdicts;
}
