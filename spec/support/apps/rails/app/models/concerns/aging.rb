module Aging
  extend ActiveSupport::Concern

  included do
    scope(:newborn, -> { where(age: 0) })
  end
end
