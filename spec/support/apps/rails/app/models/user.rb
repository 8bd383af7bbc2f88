class User < ActiveRecord::Base
  include Aging

  validates :nickname, length: { maximum: 9 }
  # What the user has written.
  has_many :posts
  has_one :profile
  enum status: { active: 0, banned: 1 }
  attribute :nickname, :string
  delegate :city, to: :profile
  scope :older_than, ->(years) { where('age > ?', years) }

  def label = "#{name} (#{age})"
end
