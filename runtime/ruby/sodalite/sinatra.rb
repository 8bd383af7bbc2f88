# frozen_string_literal: true

# What Sinatra needs beyond plain Ruby: a finished request's params, and its lists of routes.

require_relative 'reflect'

module Sodalite
  module Sinatra
    class << self
      # A copy, because Sinatra deletes a route's own params when the route ends. Nil for any other object.
      def params_of(receiver)
        receiver.instance_variable_get(:@params)&.dup if defined?(::Sinatra::Base) && ::Sinatra::Base === receiver
      end

      # Gives a request its deleted params back while the block runs, so that helpers see them too.
      def with_params(receiver, params)
        now = params && receiver.instance_variable_get(:@params)
        return yield if !now || (params.keys - now.keys).empty?

        begin
          receiver.instance_variable_set(:@params, lent = params.merge(now))
          yield
        ensure
          receiver.instance_variable_set(:@params, now) if receiver.instance_variable_get(:@params).equal?(lent)
        end
      end

      # Every app's lists of routes and filters, by their verb or type. An entry is
      # `[pattern, conditions, wrapper]`.
      def lists
        return [] unless defined?(::Sinatra::Base)

        apps(::Sinatra::Base).flat_map { |app| [*app.routes, *app.filters] }
      end

      # The user's block in an entry.
      def block_of(entry)
        wrapper = entry.last.binding
        wrapper.local_variable_get(:block) if wrapper.local_variable_defined?(:block)
      end

      private

      def apps(base) = Reflect.via(Class, :subclasses, base).flat_map { |app| [app, *apps(app)] }
    end
  end
end
