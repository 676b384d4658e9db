/** The service. It keeps each customer's total in the cache, if there is one. */
export function orderService(database, cache) {
  return {
    async place(id, customer, cents) {
      await database.query("INSERT INTO orders VALUES ($1, $2, $3)", [id, customer, cents]);
      await cache?.del(customer);
    },
    async cancel(id) {
      const [order] = await database.query("DELETE FROM orders WHERE id = $1 RETURNING customer", [id]);
      if (order) await cache?.del(order.customer);
      return order !== undefined;
    },
    async totalOf(customer) {
      const cached = await cache?.get(customer);
      if (cached) return Number(cached);
      const [{ total }] = await database.query("SELECT sum(cents) AS total FROM orders WHERE customer = $1", [
        customer,
      ]);
      await cache?.set(customer, total ?? 0);
      return Number(total);
    },
    async bestCustomer() {
      const [best] = await database.query("SELECT customer FROM orders GROUP BY customer ORDER BY sum(cents) DESC");
      return best?.customer;
    },
  };
}
