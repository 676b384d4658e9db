import assert from "node:assert/strict";
import { withOrders } from "./support.js";

withOrders("an id can be used only once", async (orders, count) => {
  await assert.rejects(orders.place(count, "Bob", 1));
  await orders.place(count + 1, "Bob", 1);
});
