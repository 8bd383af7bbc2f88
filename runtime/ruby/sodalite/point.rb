# frozen_string_literal: true

# A watch point, and the calls that it has caught.

require_relative 'reflect'
require_relative 'sinatra'

module Sodalite
  # Only a traced call has `code`. `last` is true when the calls right after it went untraced.
  CapturedCall = Struct.new(:point, :number, :binding, :thread, :time, :code, :params, :last) do
    def names = binding.local_variables.grep(/\A(?!_\d?\z)[[:word:]]+\z/)

    def locals
      receiver = binding.receiver
      own = TOPLEVEL_BINDING.receiver.equal?(receiver) ? {} : { self: receiver }
      { params: params }.compact.merge(names.to_h { |name| [name, binding.local_variable_get(name)] }, own)
    end
  end

  # What all watch points have.
  class Point
    attr_reader :id, :hits, :calls
    attr_accessor :chosen

    def initialize(id)
      @id = id
      @hits = 0
      @calls = []
    end

    def current = chosen || calls.last
    def kept = [chosen, *calls].compact.uniq(&:number).sort_by(&:number)
    def dead? = false

    def record(binding, limit, code = nil)
      time = Process.clock_gettime(Process::CLOCK_REALTIME)
      call = CapturedCall.new(self, @hits += 1, binding, Thread.current.name, time, code, Sinatra.params_of(binding.receiver))
      calls.shift while calls.size >= limit
      calls << call
      call
    end

    def clear
      calls.clear
      self.chosen = nil
    end

    # WatchReport in lib/model/watching.ts.
    def summary = { id: id, hits: hits, locals: current&.names || [], chosen: chosen&.number }.compact

    # `others` are the other points of its routine that have calls.
    def note(_others) = "call #{current.number} of #{hits}"
  end

  # The watch point that tracing makes for a method, a template or a block.
  class TracedPoint < Point
    MAX_LABEL = 60
    # How much of a block's text tells it from others with the same head.
    SAMPLE = 200

    attr_reader :label, :name, :file
    attr_accessor :code

    # Keeps a point's id when its code is redefined, or its class reloaded as a new object.
    def self.identity(code, event, project)
      return [project.template_label(code.file)] if code.template?
      return [block_label(code.head), nil, code.line, code.head] if code.block?

      label = Reflect.utf8(Reflect.method_label(event.defined_class, event.method_id))
      [label, Reflect.utf8(event.method_id.to_s), (code.line if label.start_with?('(', 'self.'))]
    end

    def self.block_label(head)
      label = head.to_s.sub(/\A(?:(?:class|module) [^;]*; )+/, '').sub(/\s*[,=]\z/, '')
      label.empty? ? 'block' : Reflect.clip(label, MAX_LABEL)
    end

    def initialize(id, code, label, name)
      super(id)
      @code = code
      @file = code.file
      @label = label
      @name = name
    end

    def skip_after(call)
      @skips = call.last = true
    end

    def summary
      block = { head: code.head, sample: code.text&.gsub(Script::CAPTURE, '')&.slice(0, SAMPLE) }.compact if code.block?
      method = { label: label, name: name, file: file, line: code.line, block: block }.compact
      super.merge({ method: method, skips: @skips, behind: calls.last&.last }.compact)
    end

    def note(_others)
      behind = 'later calls may have been skipped' if current.last && !chosen
      [@skips ? "#{super} traced" : super, behind, ('from before the reload' if current.code.script.reloaded)].compact.join(', ')
    end
  end

  # A watch point that the user added. It gets its calls from a capture in the code, or from its Site.
  class AddedPoint < Point
    attr_accessor :site

    def initialize(id)
      super
      @reloaded_at = 0
    end

    # Records that the running code has the watch point. `label` names its method, if it is in one.
    def arm(label, captured:)
      @label = label
      @method = label && Reflect.method_labelled(label)
      @captured = captured
      @lost = false
    end

    # `kept` says whether the file's new code has the watch point.
    def reload(kept)
      @reloaded_at = hits
      @method = nil
      @captured = false
      @lost = !kept
    end

    # True while the routine that the editor evaluated with a capture is the running one.
    def captured? = @captured == true && !redefined?

    def dead? = @lost || redefined?

    def record(...)
      # A hit shows that whatever has replaced the method still calls it.
      @method = nil if @suspect
      super
    end

    def note(others)
      return "#{super}, but the watch point is dead" if dead?
      return "#{super}, from before the reload" if current.number <= @reloaded_at

      is_passed = !chosen && !site.at_entry? && others.grep(TracedPoint).any? { |traced| traced.calls.last.time > current.time }
      is_passed ? "#{super}, and the latest call did not get here" : super
    end

    private

    def redefined?
      running = @label && Reflect.method_labelled(@label) or return false
      @method ||= running
      @suspect = running != @method
    end
  end
end
