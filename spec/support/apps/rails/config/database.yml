development:
  adapter: sqlite3
  database: db/development.sqlite3
  pool: 5
