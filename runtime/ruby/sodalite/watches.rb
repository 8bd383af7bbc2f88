# frozen_string_literal: true

# Records the calls that reach watch points and traced methods.

require_relative 'page'
require_relative 'tracer'

module Sodalite
  # What `add-watch` puts into a method. It does nothing once its watch point is gone.
  def self.watch(id, binding)
    Watches::ADDED[id]&.call(binding) unless Tracer.unseen?
    nil
  end

  # One editor's watch points and trace. Recorder in lib/model/watching.ts describes the operations.
  class Watches
    # By id, how to record a call at each watch point that an editor has added.
    ADDED = {}
    REPORT_DELAY = 0.05

    # Only a point that tracing created has a label, a name and a location.
    Point = Struct.new(:id, :label, :name, :file, :line, :hits, :calls, :chosen, :definition) do
      def current = chosen || calls.last
    end

    CapturedCall = Struct.new(:point, :number, :binding, :thread, :time) do
      def names = binding.local_variables.grep(/\A(?!_\d?\z)[[:word:]]+\z/)

      def locals
        receiver = binding.receiver
        own = TOPLEVEL_BINDING.receiver.equal?(receiver) ? {} : { self: receiver }
        names.to_h { |name| [name, binding.local_variable_get(name)] }.merge(own)
      end
    end

    # The block is given what has changed.
    def initialize(project, values, &on_report)
      @project = project
      @values = values
      @on_report = on_report
      @points = {}
      @methods = {}.compare_by_identity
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
      @points.each_key { |id| ADDED.delete(id) }
    end

    def configure(tracing:, calls: @max_calls, traces: @max_trace)
      @lock.synchronize do
        @max_calls = calls
        @max_trace = traces
        if tracing && !@due.closed?
          @tracer ||= Tracer.new(@project) { |event, depth| record_method(event, depth) }
        else
          @tracer&.stop
          @tracer = nil
        end
      end
      nil
    end

    def add(id:, calls:)
      @max_calls = calls
      point = @points[id] = Point.new(id, nil, nil, nil, nil, 0, [])
      ADDED[id] = ->(binding) { record(point, binding) }
      { before: "(::Sodalite.watch(#{id.dump}, ::Kernel.binding); ", after: ')' }
    end

    # Ruby has no macros that could swallow a capture.
    def confirm(id:, name:, **)
      point(id).definition = [name, Reflect.method_labelled(name)]
      true
    end

    def discard(id:)
      ADDED.delete(id)
      point = @points.delete(id)
      point&.calls&.clear
      point&.chosen = nil
      @tracer&.forget_exceptions
      label, method = point&.definition
      method.nil? || method == Reflect.method_labelled(label)
    end

    def calls(id:)
      point = point(id)
      kept(point).reverse.map do |call|
        { number: call.number, thread: call.thread, time: (call.time * 1000).to_i, chosen: call.equal?(point.chosen) }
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
      @trace.last(@max_trace).map { |point, depth| { label: point.label, file: point.file, line: point.line, depth: depth } }
    end

    # Takes the first of the points that has been hit. Returns its binding, and a note that names
    # its call.
    def scope(ids)
      point = ids.split.filter_map { |id| @points[id] }.find(&:current) or return
      call = point.current
      [call.binding, "call #{call.number} of #{point.hits}"]
    end

    def calls_under(exception)
      @tracer&.calls_under(exception) || []
    end

    def report
      @lock.synchronize do
        changed = @changed.keys.filter_map { |id| @changed.delete(id) && @points[id] }
        @on_report.call(changed.map { |point| summary(point) }) unless changed.empty?
      end
    end

    private

    def point(id)
      @points.fetch(id) { raise KeyError, 'That watch point is gone.' }
    end

    def kept(point)
      [point.chosen, *point.calls].compact.uniq(&:number).sort_by(&:number)
    end

    def call(id, number)
      kept(point(id)).find { |call| call.number == number } or raise KeyError, "Call #{number} is no longer kept."
    end

    def summary(point)
      place = point.to_h.slice(:label, :name, :file, :line) if point.file
      { id: point.id, hits: point.hits, locals: point.current&.names || [], chosen: point.chosen&.number, method: place }.compact
    end

    # A method keeps its point when it is redefined.
    def record_method(event, depth)
      by_name = @methods[event.defined_class] ||= {}
      point = by_name[event.method_id]
      point = by_name[event.method_id] = method_point(event) unless point && @points.key?(point.id)
      point.line = event.lineno
      @methods.shift if @methods.size > 10_000
      @trace.shift while @trace.size >= @max_trace
      @trace << [point, depth]
      record(point, event.binding)
    end

    # A class that was reloaded is a new object, but has the same label.
    def method_point(event)
      label = Reflect.utf8(Reflect.method_label(event.defined_class, event.method_id))
      file = @project.real(event.path)
      id = [file, label, (event.lineno if label.start_with?('(', 'self.'))].hash.abs.to_s(36)
      @points[id] ||= Point.new(id, label, Reflect.utf8(event.method_id.to_s), file, event.lineno, 0, [])
    end

    def record(point, binding)
      call = CapturedCall.new(point, point.hits += 1, binding, Thread.current.name, Process.clock_gettime(Process::CLOCK_REALTIME))
      point.calls.shift while point.calls.size >= @max_calls
      point.calls << call
      touch(point)
      call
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
