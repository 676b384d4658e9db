import assert from "node:assert/strict";
import { withOrders } from "./support.js";

withOrders("the best customer has spent the most", async (orders, count) => {
  assert.equal(await orders.bestCustomer(), "Ann");
  await orders.place(0, "Bob", count + 1);
  assert.equal(await orders.bestCustomer(), "Bob");
});
