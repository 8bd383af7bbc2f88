require 'rails'
require 'active_record/railtie'
require 'action_controller/railtie'
require 'action_view/railtie'

module Blog
  class Application < Rails::Application
    config.load_defaults Rails::VERSION::STRING.to_f
    config.eager_load = false
    config.cache_classes = false
    config.consider_all_requests_local = true
    config.secret_key_base = 'only for specs'
    config.filter_parameters += [:password]
  end
end
