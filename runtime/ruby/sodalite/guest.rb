# frozen_string_literal: true

# Adds completion and docs to a server of the nrepl-lazuli gem, which can only eval.

require 'json'
require_relative 'evaluator'
require_relative 'tooling'

module Sodalite
  # The editor sends this module's source over the connection.
  module Guest
    module_function

    # The answer is in Base64, which `inspect` leaves as it is.
    def ask(binding, operation, json)
      question = JSON.parse(json, symbolize_names: true)
      body = question[:namespace] && Evaluator.new(binding, nil).body_of(question[:namespace], autoload: false)
      tooling = Tooling.new(body || binding, **question.except(:namespace))
      [JSON.generate(tooling.public_send(operation))].pack('m0')
    end

    def locals(binding)
      binding.local_variables.to_h { |name| [name, binding.local_variable_get(name)] }
    end
  end
end
