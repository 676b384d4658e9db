import assert from "node:assert/strict";
import { withOrders } from "./support.js";

withOrders("a total follows a new order", async (orders, count) => {
  assert.equal(await orders.totalOf("Ann"), count);
  await orders.place(0, "Ann", 5);
  assert.equal(await orders.totalOf("Ann"), count + 5);
});
