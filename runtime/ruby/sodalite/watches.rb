# frozen_string_literal: true

# Records the calls that reach watch points and traced methods.

require_relative 'page'
require_relative 'point'
require_relative 'scripts'
require_relative 'site'
require_relative 'tracer'

module Sodalite
  # What the editor puts into watched code that it evaluates. It does nothing once its watch point is gone.
  def self.watch(id, binding)
    Watches::ADDED[id]&.call(binding)
    nil
  end

  # One editor's watch points and trace. Recorder and Attacher in lib/model/watching.ts describe the operations.
  class Watches
    # By id, how to record a call at each watch point that an editor has added.
    ADDED = {}
    OPERATIONS = %i[configure add attach confirm stale discard calls locals choose trace].freeze
    REPORT_DELAY = 0.05
    # In a scope, the ids after this word are of the blocks around the code's own.
    OUTSIDE = 'outside'

    # The block is given an event's topic and its data.
    def initialize(project, values, &on_event)
      @project = project
      @values = values
      @on_event = on_event
      @points = {}
      @added = {}
      @by_code = {}.compare_by_identity
      @changed = {}
      @trace = []
      @max_calls = 20
      @max_trace = 2000
      @due = Queue.new
      @lock = Mutex.new
      Thread.new { report while @due.pop && sleep(REPORT_DELAY) }
    end

    def close
      @due.close
      configure(tracing: false)
      @scripts&.close
      @added.keys.each { |id| discard(id: id) }
    end

    def configure(tracing:, calls: @max_calls, traces: @max_trace)
      @lock.synchronize do
        @max_calls = calls
        @max_trace = traces
        tracing && !@due.closed? ? start_tracing : stop_tracing
      end
      nil
    end

    def add(id:, calls:)
      @max_calls = calls
      point = @points[id] = @added[id] = AddedPoint.new(id)
      ADDED[id] = ->(binding) { record(point, binding) unless Tracer.unseen? }
      point.site = Site.new(id, &ADDED[id])
      { before: "(::Sodalite.watch(#{id.dump}, ::Kernel.binding); ", after: ')', attaches: true }
    end

    def attach(id:, name:, place:)
      point = point(id)
      site = move(point, place)
      return false unless site.attach(scripts.in(site.file), place[:method] && running_code(name))

      point.arm((name if place[:method]), captured: point.captured?)
      true
    end

    # Ruby has no macros that could swallow a capture.
    def confirm(id:, name:, place: nil, **)
      move(point(id), place) if place
      point(id).arm((name if place&.key?(:method)), captured: true)
      true
    end

    def stale = @added.values.select(&:dead?).map(&:id)

    def discard(id:)
      ADDED.delete(id)
      @points.delete(id)&.clear
      @tracer&.forget_exceptions
      point = @added.delete(id) or return false
      point.site.detach
      point.captured?
    end

    def calls(id:)
      point = point(id)
      point.kept.reverse.map do |call|
        { number: call.number, thread: call.thread, time: (call.time * 1000).to_i, chosen: call.equal?(point.chosen), behind: call.last }.compact
      end
    end

    def locals(id:, number:)
      @values.hold(Page::Named.new(call(id, number).locals))
    end

    def choose(id:, number: nil)
      point(id).chosen = number && call(id, number)
      touch(point(id))
      report
      nil
    end

    def trace
      @trace.last(@max_trace).map do |point, depth, skips|
        { label: point.label, file: point.file, line: point.code.line, depth: depth, behind: skips }.compact
      end
    end

    # Takes the first of the points that has been hit, and a dead one only if there is no other.
    # Returns its call, and a note that names that.
    def scope(ids)
      ids = ids.split
      hit = ids.filter_map { |id| @points[id] }.select(&:current)
      point = hit.find { |one| !one.dead? } || hit.first or return
      own = ids.take_while { |id| id != OUTSIDE }
      note = point.note(hit.select { |one| own.include?(one.id) })
      [point.current, own.include?(point.id) ? note : "no call yet, so this ran in the block around it, #{note}"]
    end

    def calls_under(exception) = @tracer&.calls_under(exception) || []

    def start_evaluation = @tracer&.start_evaluation

    def report
      @lock.synchronize do
        changed = @changed.keys.filter_map { |id| @changed.delete(id) && @points[id] }
        # The editor takes a block's last report for its newest definition.
        @on_event.call(:watches, changed.sort_by { |point| point.current&.time || 0 }.map(&:summary)) unless changed.empty?
        next unless @reloaded

        @reloaded = false
        @on_event.call(:redefined, nil)
      end
    end

    # For the Tracer.
    def record_call(code, event, depth)
      by_owner = @by_code[code] ||= {}.compare_by_identity
      owner = event.defined_class unless code.block?
      point = by_owner[owner]
      point = by_owner[owner] = traced_point(code, event) unless point && @points.key?(point.id)
      point.code = code
      @by_code.shift if @by_code.size > 10_000
      by_owner.shift if by_owner.size > 100
      @trace.shift while @trace.size >= @max_trace
      @trace << [point, depth]
      record(point, event.binding, code)
    end

    # For the Tracer.
    def skip_after(call)
      call.point.skip_after(call)
      @trace.reverse_each.find { |point, _| point.equal?(call.point) }&.[]=(2, true)
      touch(call.point)
    end

    private

    def scripts
      @scripts ||= Scripts.new(@project) { |script, is_file| compiled(script, is_file) }
    end

    def start_tracing
      unless @tracer
        loaded = scripts.all
        @tracer = Tracer.new(self)
        loaded.each { |script| @tracer.trace(script) }
      end
      @tracer.share = [Tracer::SHARE, @max_calls].max
    end

    def stop_tracing
      @tracer&.stop
      @tracer = nil
      @by_code.clear
    end

    def compiled(script, is_file)
      @tracer&.trace(script)
      # Over a copy, because another thread may be adding to it.
      @by_code.keys.each { |code| @by_code.delete(code) if code.script.reloaded } if is_file
      @added.values.select { |point| point.site.file == script.file }.each do |point|
        is_kept = point.site.follow(script)
        next unless is_file

        point.reload(is_kept)
        @reloaded = true
        touch(point)
      end
    end

    def move(point, place)
      scripts
      point.site.tap { |site| site.place = place.merge(file: @project.real(place[:file])) }
    end

    # Nil when a library has wrapped the method, as for a cache, and so still calls the user's code.
    def running_code(label)
      iseq = Reflect.method_labelled(label)&.then { |method| RubyVM::InstructionSequence.of(method) }
      iseq if iseq && @project.origin(iseq.path) != :library
    end

    def point(id)
      @points.fetch(id) { raise KeyError, 'That watch point is gone.' }
    end

    def call(id, number)
      point(id).kept.find { |call| call.number == number } or raise KeyError, "Call #{number} is no longer kept."
    end

    def traced_point(code, event)
      label, name, *more = TracedPoint.identity(code, event, @project)
      id = [code.file, label, *more].hash.abs.to_s(36)
      @points[id] ||= TracedPoint.new(id, code, label, name)
    end

    def record(point, binding, code = nil)
      point.record(binding, @max_calls, code).tap { touch(point) }
    end

    def touch(point)
      return if @changed.key?(point.id)

      @changed[point.id] = true
      @due << true if @due.empty?
    rescue ClosedQueueError
      # The editor left during the call.
    end
  end
end
