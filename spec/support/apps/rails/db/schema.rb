ActiveRecord::Schema.define do
  create_table "users" do |t|
    t.string "name"
    t.integer "age"
    t.string "password"
    t.integer "status"
  end

  create_table "posts" do |t|
    t.integer "user_id"
    t.string "title"
  end

  create_table "profiles" do |t|
    t.integer "user_id"
    t.string "city"
  end
end
