import { test } from "node:test";
import { check } from "../support/arbitraries.ts";
import { SHIELD_PROPERTIES } from "../support/shield_properties.ts";

for (const [name, property] of Object.entries(SHIELD_PROPERTIES)) test(name, () => check(property, 200));
