class Profile < ActiveRecord::Base
  belongs_to :user

  def inspect = '#<a profile>'
end
