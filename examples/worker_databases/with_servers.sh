#!/usr/bin/env bash
# Runs a command beside a new PostgreSQL and a new Redis on this machine, and removes both afterwards.
set -euo pipefail

free_port() {
  node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => { console.log(String(s.address().port)); s.close(); })'
}

data=$(mktemp -d)
# PostgreSQL refuses to run as root.
as_user=()
if [ "$(id -u)" = 0 ]; then
  chown nobody "$data"
  as_user=(setpriv --reuid=nobody --clear-groups)
fi

stop() {
  (cd / && ${as_user[@]+"${as_user[@]}"} pg_ctl stop --silent --mode=immediate --pgdata="$data/postgres") || true
  [ -z "${redis:-}" ] || kill "$redis"
  rm -rf "$data"
}
trap stop EXIT

postgres_port=$(free_port)
(
  cd /
  ${as_user[@]+"${as_user[@]}"} initdb --no-sync --username=postgres --auth=trust --pgdata="$data/postgres"
  ${as_user[@]+"${as_user[@]}"} pg_ctl start --pgdata="$data/postgres" --log="$data/log" \
    --options="-h 127.0.0.1 -p $postgres_port -k $data -c fsync=off"
) >/dev/null

redis_port=$(free_port)
redis-server --bind 127.0.0.1 --port "$redis_port" --save "" --dir "$data" >/dev/null &
redis=$!
until redis-cli -p "$redis_port" ping >/dev/null 2>&1; do
  kill -0 "$redis"
  sleep 0.05
done

DATABASE_URL="postgres://postgres@127.0.0.1:$postgres_port/shop_test?sslmode=disable" \
  REDIS_URL="redis://127.0.0.1:$redis_port/1" "$@"
