require_relative 'application'

Rails.application.initialize!

ActiveRecord::Base.connection_pool.with_connection do |connection|
  next if connection.table_exists?(:users)

  ActiveRecord::Migration.suppress_messages { load Rails.root.join('db/schema.rb') }
  connection.execute(<<~SQL)
    WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 50000)
    INSERT INTO users (name, age, password, status) SELECT 'user' || n, n % 7, 'secret', 0 FROM numbers
  SQL
  connection.execute("INSERT INTO posts (user_id, title) SELECT 1, 'post' || id FROM users LIMIT 150")
  connection.execute("INSERT INTO profiles (user_id, city) VALUES (1, 'Oslo')")
end
