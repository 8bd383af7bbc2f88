# frozen_string_literal: true

# Describes compiled methods and blocks, and the source that they came from.

require_relative 'reflect'

module Sodalite
  # One compilation: a file that was loaded, or a string that was evaluated.
  class Script
    # What Watches#add has the editor put before a statement.
    CAPTURE = /\(::Sodalite\.watch\("[^"]*", ::Kernel\.binding\); /

    # `file` is a real path, and `codes` has the methods and blocks at every depth.
    attr_reader :file, :source, :codes

    # True once its file has been loaded again.
    attr_accessor :reloaded

    # Text that is the same with and without captures, and for either kind of line break.
    def self.comparable(text) = Reflect.utf8(text).gsub(CAPTURE, '').delete(")\r")

    def initialize(file, source, roots, first_line: 1, partial: false)
      @file = file
      @partial = partial
      @source = source.b
      @first_line = first_line
      @codes = []
      roots.each { |iseq| collect(iseq, nil) }
    end

    # True when its code was found in the running program, so a block may lack its method.
    def partial? = @partial

    def template? = !partial? && codes.any?(&:template?)

    # Columns count bytes. Nil when the source has no such place.
    def slice(first, from, last, to)
      lines = (@lines ||= @source.lines)[(first - @first_line)..(last - @first_line)] if first >= @first_line
      return unless lines&.size == last - first + 1 && to <= lines.last.size

      [*lines[0...-1], lines.last[0, to]].join[from..]
    end

    private

    def collect(iseq, parent)
      events = iseq.trace_points
      kind = events.find { |_, event| Code::EXITS.key?(event) }&.last
      @codes << (parent = Code.new(self, iseq, kind, events, parent)) if kind
      # A `rescue` or an `ensure` is compiled apart, but has the locals of the code around it.
      parent.events.concat(events) if !kind && parent && iseq.label.match?(Code::CLAUSE)
      iseq.each_child { |child| collect(child, parent) }
    end
  end

  # A compiled method or block.
  class Code
    EXITS = { call: :return, b_call: :b_return }.freeze
    CLAUSE = /\A(?:(?:rescue|ensure) in )+/
    NESTING = /\Ablock (?:\(\d+ levels\) )?in /
    # Ruby's names for the top of a file and for a class body.
    NO_METHOD = /\A(?:<\w|singleton class)/
    # The methods that Action View and Tilt compile templates to.
    TEMPLATE = /\A(?:_\w+_\d{6,}_\d+|__tilt_\d+)\z/
    BLOCK = /\A(?:do\b.*\bend|(?:->|[\s({\w*&]).*(?:\}|\bend))\z/m

    # `entry` is the event that a call starts with, and `events` are pairs of a line and an event.
    attr_reader :script, :iseq, :entry, :events, :parent, :children

    def initialize(script, iseq, entry, events, parent)
      @script = script
      @iseq = iseq
      @entry = entry
      @events = events
      @parent = parent
      @children = []
      parent&.children&.push(self)
    end

    def file = script.file
    def line = [iseq.first_lineno, 1].max
    def block? = entry == :b_call
    def template? = !block? && iseq.label.match?(TEMPLATE)
    def descendants = children.flat_map { |child| [child, *child.descendants] }
    def lines_of(*kinds) = events.filter_map { |line, event| line if kinds.include?(event) }

    # The name of the method that it is, or is written in. Nil outside any method.
    def method_name
      return iseq.base_label unless block?
      return parent.method_name if parent

      iseq.base_label if script.partial? && !iseq.base_label.match?(NO_METHOD)
    end

    # Nil when the file had changed by the time that we read it.
    def text
      found = script.slice(*location)
      Reflect.utf8(found) if found&.match?(block? ? BLOCK : /\Adef\b/)
    end

    # What stands before a block on its line, such as `get '/users'`.
    def head
      first, column = location
      before = text && script.slice(first, 0, first, column)
      Reflect.utf8(before).gsub(Script::CAPTURE, '').strip.sub(/\s*(?:->|>|-)\z/, '') if before
    end

    # True when a line of a backtrace is of this code itself.
    def frame?(label, line)
      label = label.sub(CLAUSE, '')
      name = label.sub(NESTING, '').sub(/\A[[:word:]:]+[#.]/, '')
      label[NESTING] == iseq.label[NESTING] && name == iseq.base_label && (template? || line.between?(*bounds))
    end

    # A hook on some code fires for the code inside it as well. This tells those events apart, by
    # their lines where it can, because a backtrace is slow. Nil when every event is its own.
    def filter(*kinds)
      others = descendants.flat_map { |code| code.lines_of(*kinds) }
      return if others.empty?

      lines = lines_of(*kinds).to_h { |line| [line, others.include?(line) ? :shared : :own] }
      ->(line) { lines[line] == :own || (lines[line] && frame?(traced_label, line)) }
    end

    private

    def traced_label = caller_locations(3, 4).find { |frame| frame.path == iseq.path }&.label || ''

    def bounds = @bounds ||= [iseq.first_lineno, *events.map(&:first)].minmax

    def location = @location ||= iseq.to_a[4].fetch(:code_location)
  end
end
