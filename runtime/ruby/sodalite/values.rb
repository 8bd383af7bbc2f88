# frozen_string_literal: true

# Holds the objects behind one editor's results, and answers its requests for more of them.

require_relative 'page'

module Sodalite
  class Values
    MAX_HOLDS = 1000

    def initialize(top)
      @top = top
      @holds = {}
      @count = 0
      @lock = Mutex.new
    end

    # Yields to build nodes, and adds the id of their hold to the hash that the block returns.
    def with_hold(size = nil)
      objects = []
      described = yield Page.new(size, objects)
      objects.empty? ? described : described.merge(hold: keep(objects))
    end

    # A value as `helper.value` in the editor takes it. The editor releases it.
    def hold(value, size = nil)
      with_hold(size) { |page| { root: page.node(value) } }
    end

    # Gives the number of holds that are left.
    def release(holds:)
      @lock.synchronize do
        holds.each { |hold| @holds.delete(hold) }
        @holds.size
      end
    end

    def more(hold:, id:, offset:)
      page = Page.new(nil, held(hold)).node(held(hold).fetch(id), offset: offset)
      # The editor would take it for a page with nothing on it.
      page[:kind] == :error ? raise(page[:text]) : page
    end

    def whole(hold:, id:)
      Page.new('whole', held(hold)).node(held(hold).fetch(id))
    end

    def follow(hold:, id:, link:)
      Page.new(nil, held(hold)).follow(held(hold).fetch(id), link)
    end

    # A global or a constant is in view inside methods too, which a local is not.
    def define(hold:, id:, name:, **)
      raise ArgumentError, "#{name} cannot be a name." unless name.match?(/\A\$?[[:alpha:]_][[:word:]]*\z/)

      value = held(hold).fetch(id)
      value = value.table if Page::Named === value
      value = value.origin if Records::Rows === value
      case name
      when /\A\$/ then @top.eval("->(value) { #{name} = value }").call(value)
      when /\A[[:upper:]]/ then Object.const_set(name, value)
      else @top.local_variable_set(name, value)
      end
      name
    end

    private

    def keep(objects)
      @lock.synchronize do
        @holds.shift if @holds.size >= MAX_HOLDS
        @holds[@count += 1] = objects
        @count
      end
    end

    # A hold that is used becomes the newest.
    def held(hold)
      @lock.synchronize do
        @holds[hold] = @holds.delete(hold) { raise KeyError, 'This value has expired. Evaluate it again to see more.' }
      end
    end
  end
end
