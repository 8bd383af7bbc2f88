# frozen_string_literal: true

# Hooks an added watch point onto code that is compiled already, so that nothing has to run again.

require_relative 'code'

module Sodalite
  # A place (Place in lib/model/watching.ts) is matched by the text of its method or block, because
  # the lines in the editor may differ from those that were loaded.
  class Site
    # The block is given the binding of each hit.
    def initialize(id, &on_hit)
      @id = id
      @on_hit = on_hit
      # By their code, which a reload lets go.
      @hooks = ObjectSpace::WeakMap.new
    end

    # Where it is in the editor now. The code that runs may still be that of the last place found.
    attr_accessor :place

    def file = place&.fetch(:file)

    # True when every call of its method, or of its block outside any method, is a hit.
    def at_entry? = !place.nil? && !place[:rows] && place.key?(:head) != place.key?(:method)

    def detach
      @hooks.values.each(&:disable)
    end

    # Hooks the running code among a file's scripts. False when that differs from the editor's.
    # `running_method` is the compiled code that the name of the place's method stands for, if known.
    def attach(scripts, running_method)
      running = scripts.flat_map(&:codes).find { |code| code.iseq.equal?(running_method) }
      return false if running_method && !running

      groups = running ? [[running, *running.descendants]] : scripts.map(&:codes)
      found = groups.filter_map { |group| match(group, place) }
      found.reject { |code| replaced?(code, scripts) }.map { |code| hook(code, place) }.any?
    end

    # Hooks a script that is about to run, if the place is in it.
    def follow(script)
      [place, @found].compact.any? { |wanted| match(script.codes, wanted)&.then { |code| hook(code, wanted) } }
    end

    private

    def match(codes, place)
      text = Script.comparable(place[:text])
      same = codes.select do |code|
        next unless code.method_name == place[:method] && code.block? == place.key?(:head) && code.text

        own = Script.comparable(code.text)
        # Rubies differ on whether a lambda starts at its arrow.
        text.end_with?(own) && text.delete_suffix(own).match?(/\A(?:->?)?\s*\z/) && same_head?(code, place)
      end
      same.min_by { |code| (code.line - place[:line]).abs }
    end

    # A top block has the headers of its classes before it.
    def same_head?(code, place)
      !code.block? || Script.comparable(code.head).end_with?(Script.comparable(place[:head]))
    end

    def replaced?(code, scripts)
      later = scripts.drop(scripts.index(code.script) + 1).flat_map(&:codes)
      code.block? && later.any? { |other| other.line == code.line && other.head == code.head && other.text != code.text }
    end

    def hook(code, place)
      # Code that was evaluated with the capture reports its own hits.
      return true if @hooks.key?(code.iseq) || code.text.include?(@id)

      rows = place[:rows]&.map { |row| code.line + row }
      line = rows && code.lines_of(:line).select { |one| one.between?(*rows) }.min
      return false if rows && !line

      @hooks[code.iseq] = line ? line_hook(code, line) : entry_hook(code)
      @found = place
      true
    end

    def entry_hook(code)
      own = code.filter(code.entry)
      hook = TracePoint.new(code.entry) { |event| @on_hit.call(event.binding) if !own || own.call(event.lineno) }
      hook.tap { hook.enable(target: code.iseq) }
    end

    def line_hook(code, line)
      return crowded_line_hook(code, line) if code.lines_of(:line).count(line) > 1

      own = code.filter(:line)
      hook = TracePoint.new(:line) { |event| @on_hit.call(event.binding) if !own || own.call(line) }
      hook.tap { hook.enable(target: code.iseq, target_line: line) }
    end

    # A line with several statements has an event for each, and the first makes the hit.
    def crowded_line_hook(code, line)
      own = code.filter(:line, code.entry)
      hook = TracePoint.new(:line, code.entry) do |event|
        next if own && !own.call(event.lineno)

        is_here = event.event == :line && event.lineno == line
        @on_hit.call(event.binding) if is_here && !Thread.current[:sodalite_line]&.key?(hook)
        lines = Thread.current[:sodalite_line] ||= {}
        is_here ? lines[hook] = true : lines.delete(hook)
      end
      hook.tap { hook.enable(target: code.iseq) }
    end
  end
end
