# frozen_string_literal: true

# Converts Ruby values into pages of nodes for the editor.

require 'json'
require_relative 'records'
require_relative 'reflect'

module Sodalite
  # Describes a bounded part of any value as a tree of nodes (ValueData in lib/model/value.ts).
  # Each node's object goes on the page's list, so that the rest can be fetched later.
  class Page
    # lib/page-limits.ts says what each limit means.
    LIMITS = JSON.parse(File.read(File.expand_path('../../page-limits.json', __dir__)), symbolize_names: true).freeze

    # What is shown of a string once the page is full.
    SHORT_STRING = 100

    # Values by name, such as the locals of a call.
    Named = Struct.new(:table)
    Name = Struct.new(:text)

    def initialize(size, objects)
      @limit = LIMITS.fetch((size || 'first').to_sym)
      @whole = size == 'whole'
      @nodes, @characters = @limit.values_at(:nodes, :characters)
      @objects = objects
      @ancestors = {}.compare_by_identity
    end

    # `offset` skips what an earlier page had.
    def node(value, depth: 0, offset: 0)
      @nodes -= 1
      case value
      when nil then { kind: :nil, text: 'nil' }
      when true, false then { kind: :boolean, text: value.to_s }
      when Integer, Float, Rational, Complex then { kind: :number, text: Reflect.clip(value.inspect, 100_000) }
      when Name then { kind: :symbol, text: Reflect.utf8(value.text.to_s) }
      when Records::FILTERED then { kind: :object, text: '[FILTERED]' }
      else
        id = @objects.push(value).size - 1
        { **(atom(value, offset) || active_record(value, id, depth, offset) || composite(value, depth, offset)), id: id }.compact
      end
    end

    # What one of a node's links leads to.
    def follow(value, link)
      return node(Named.new(Reflect.fields(value))) unless Records.record?(value) || Records.relation?(value)

      node(link == 'attributes' ? Named.new(Records.attributes(value)) : Records.follow(value, link))
    end

    private

    def active_record(value, id, depth, offset)
      return relation(value, id, depth, offset) if Records.relation?(value)
      return unless Records.record?(value)

      links = Records.links(value).then { |names| names unless names.empty? }
      shown = Records.plain?(value) ? { kind: :record, **children(named(Records.attributes(value)), depth, offset) } : printed(:object, value)
      { tag: type_of(value), links: links, **shown }
    rescue StandardError, NotImplementedError => e
      { kind: :error, text: Reflect.clip("#<#{type_of(value)}: #{e.class}: #{e.message}>", 1000) }
    end

    def relation(value, id, depth, offset)
      rows = Records.rows(value)
      shell = { kind: :vector, tag: type_of(value), links: Records.links(value) }
      return { **shell, **children(rows, depth, offset) } if Array === rows

      # Later pages come from the same query, even if the program loads the relation meanwhile.
      @objects[id] = rows
      # A relation inside another value sends no query until it is opened.
      return { **shell, children: [], cut: true } unless (depth.zero? || @whole) && room(depth).positive?

      records, more = rows.fetch(offset, room(depth))
      nodes = []
      records.each do |record|
        # A wide row that does not fit is left for the next page, so that a table has no holes.
        break more = true if nodes.any? && record.persisted? && @nodes <= 2 * record.attribute_names.size

        nodes << node(record, depth: depth + 1)
      end
      { **shell, children: nodes, cut: more || nil }
    end

    def room(depth) = depth < @limit[:depth] && @nodes.positive? ? @limit[:items] : 0

    def atom(value, offset)
      case value
      when String then string(value, offset)
      when Symbol then printed(:keyword, value)
      when Regexp then printed(:regex, value)
      when Module then { kind: :class, text: Reflect.utf8(Reflect.via(Module, :to_s, value)) }
      when Proc, Method, UnboundMethod then printed(:function, value)
      when Numeric then { kind: :number, text: value.to_s('F') } if type_of(value) == 'BigDecimal' && value.exponent.abs < 100
      end
    end

    def text_limit
      @characters.clamp(SHORT_STRING, @limit[:string])
    end

    # The editor counts in UTF-16 units.
    def string(value, offset)
      return printed(:string, value.byteslice(0, text_limit + 1)) unless text?(value)

      start = Reflect.utf8(value[0, offset + text_limit])
      rest = offset.zero? ? start : start.encode('UTF-16LE').byteslice((2 * offset)..)&.encode('UTF-8') || ''
      content = rest[0, text_limit]
      @characters -= content.length
      cut = start.length - rest.length + content.length < value.length
      { kind: :string, content: content, cut: cut || nil, total: (value.length if cut && value.ascii_only?) }
    end

    def text?(string)
      string.ascii_only? || (string.valid_encoding? && string.encoding != Encoding::BINARY)
    end

    # Runs the value's own `inspect`, which may be faulty.
    def printed(kind, value)
      text = Reflect.clip(value.inspect.to_s, text_limit)
      @characters -= text.length
      { kind: kind, text: text }
    rescue StandardError, NotImplementedError, SystemStackError => e
      { kind: :error, text: Reflect.clip("#<#{type_of(value)}: inspect raised #{e.class}: #{e.message}>", 1000) }
    end

    def type_of(value)
      Reflect.name_of(Reflect.class_of(Records::Rows === value ? value.origin : value))
    end

    def composite(value, depth, offset)
      return { kind: :cycle, text: "#<#{type_of(value)} (cycle)>" } if @ancestors.key?(value)

      kind, items = contents(value)
      return opaque(value) unless kind

      begin
        @ancestors[value] = true
        tag = type_of(value) unless Named === value || [Array, Hash].include?(Reflect.class_of(value))
        { kind: kind, tag: tag, **children(items, depth, offset) }
      ensure
        @ancestors.delete(value)
      end
    end

    # Nil for an object that prints itself.
    def contents(value)
      case value
      when Array then [:vector, value]
      when Hash then [:map, value]
      when Named then [:map, named(value.table)]
      when Struct then [:record, named(Reflect.via(Struct, :to_h, value))] if printer(value) == Struct
      else
        owner = printer(value)
        return [:object, named(Reflect.fields(value))] if owner.nil? || owner == Kernel
        return [:set, value.to_a] if Reflect.name_of(owner) == 'Set'

        [:record, named(Reflect.via(owner, :to_h, value))] if Reflect.name_of(owner) == 'Data'
      end
    end

    # The module whose `inspect` the value has.
    def printer(value)
      return Reflect.via(Kernel, :method, value, :inspect).owner if Kernel === value

      Reflect.via(Module, :instance_method, Reflect.class_of(value), :inspect).owner
    rescue NameError
      nil
    end

    def named(table)
      table.transform_keys { |name| Name.new(name) }
    end

    def opaque(value)
      { tag: type_of(value), links: (['fields'] unless Reflect.fields(value).empty?), **printed(:object, value) }
    end

    def children(items, depth, offset)
      type = Hash === items ? Hash : Array
      total = Reflect.via(type, :size, items)
      taken = slice(items, offset, room(depth))
      cut = offset + taken.size < total
      parts = type == Hash ? taken.flatten(1) : taken
      { children: parts.map { |part| node(part, depth: depth + 1) }, cut: cut || nil, total: (total if cut) }
    end

    def slice(items, offset, room)
      return Reflect.via(Array, :slice, items, offset, room).to_a unless Hash === items

      Reflect.via(Hash, :each_pair, items).first(offset + room).drop(offset)
    end
  end
end
