import assert from "node:assert/strict";
import { withOrders } from "./support.js";

withOrders("an order can be cancelled once", async (orders, count) => {
  assert.deepEqual([await orders.cancel(1), await orders.cancel(1)], [true, false]);
  assert.equal(await orders.totalOf("Ann"), count - 1);
});
