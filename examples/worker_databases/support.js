import { openCache, openDatabase } from "./database.js";
import { orderService } from "./orders.js";

// Jest and Vitest have a global. Bun and Deno run node:test too.
const { test } = globalThis.test ? globalThis : await import("node:test");

/** Declares a test for each of several numbers of orders. Each starts with only that many, of one cent each, by Ann. */
export function withOrders(title, check) {
  for (let count = 20; count <= 200; count += 20) {
    test(`${title}, with ${count} orders`, async () => {
      const database = await openDatabase();
      const cache = await openCache();
      try {
        await database.query("DELETE FROM orders");
        await cache?.flushdb();
        const orders = orderService(database, cache);
        for (let id = 1; id <= count; id++) await orders.place(id, "Ann", 1);
        await check(orders, count);
      } finally {
        await database.close();
        await cache?.quit();
      }
    });
  }
}
