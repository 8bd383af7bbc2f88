require_relative 'config/environment'
require ENV.fetch('SODALITE_SERVER')
Sodalite::Server.start

run Rails.application
