# frozen_string_literal: true

# Traces the calls of the project's methods, and of its blocks outside methods, with TracePoint.

require_relative 'code'

module Sodalite
  # Each method or block has a hook of its own, so libraries run at full speed, and so does a method
  # whose hook is paused because it has had its share of calls. Hooks may run in a signal handler,
  # so they take no lock.
  class Tracer
    # How many calls of one method are traced in PERIOD seconds, or since an evaluation began.
    SHARE = 200
    PERIOD = 0.5
    # So many events of the code inside a block take as long as one traced call.
    INNER_EVENTS = 50
    # How many exceptions in one period end the pauses.
    MAX_WAKES = 4
    MAX_EXCEPTIONS = 16
    MAX_FRAMES = 64

    # Runs the block without tracing, for calls that we make, such as an `inspect` for the editor.
    def self.unseen
      before = Thread.current[:sodalite_unseen]
      Thread.current[:sodalite_unseen] = true
      yield
    ensure
      Thread.current[:sodalite_unseen] = before
    end

    def self.unseen? = Thread.current[:sodalite_unseen]

    # `used` counts the traced calls since `since`, in the tracer's `round`.
    Hook = Struct.new(:code, :trace_point, :last_call, :pauses, :used, :since, :round)

    # A call under way. Its end goes unseen if its hook has paused since it began.
    Frame = Struct.new(:hook, :pauses, :call) do
      def stale? = pauses != hook.pauses
    end

    # One fiber's frames, and the calls under the exception that is passing through them.
    Stack = Struct.new(:frames, :unwinding, :pauses)

    attr_writer :share

    # `recorder` has `record_call(code, event, depth)`, which gives a record, and `skip_after(record)`.
    def initialize(recorder)
      @recorder = recorder
      @share = SHARE
      @round = @wakes = @pauses = 0
      # A hook lives as long as its code, which a reload lets go.
      @trace_points = ObjectSpace::WeakMap.new
      @paused = []
      @raised = {}.compare_by_identity
      @due = Queue.new
      @on_raise = TracePoint.new(:raise) { |event| note_raise(event.raised_exception) }
      @on_raise.enable
      Thread.new { renew while @due.pop && sleep(PERIOD) }
    end

    def stop
      @due.close
      [@on_raise, *@trace_points.keys].each(&:disable)
    end

    def trace(script)
      # The block around a template's method is its compiler's.
      skips_blocks = script.template?
      script.codes.each { |code| hook(code) unless code.block? && (skips_blocks || code.method_name) }
    end

    # Called on the thread that is about to evaluate. A stack overflow leaves frames that never end.
    def start_evaluation
      stack.frames.clear
      stack.unwinding = nil
      renew
    end

    # The calls that were under way when it was first raised. Those of one method are innermost first.
    def calls_under(exception)
      @raised.fetch(exception, [])
    end

    def forget_exceptions
      @raised.clear
    end

    private

    def now = Process.clock_gettime(Process::CLOCK_MONOTONIC)

    def hook(code)
      events = [code.entry, Code::EXITS[code.entry]]
      own = code.filter(*events)
      hook = Hook.new(code, nil, nil, 0, 0, now, @round)
      hook.trace_point = TracePoint.new(*events) do |event|
        is_entry = event.event == code.entry
        if Tracer.unseen? || (own && !own.call(event.lineno))
          hook.used += 1.0 / INNER_EVENTS
        else
          is_entry ? enter(hook, event) : leave(hook, event)
        end
        # Some Rubies read a hook's freed memory if it is disabled at a call's start.
        pause(hook) if !is_entry && hook.used > @share
      end
      hook.trace_point.enable(target: code.iseq)
      @trace_points[hook.trace_point] = true
    end

    def enter(hook, event)
      start_share(hook) if hook.round != @round || hook.used.zero?
      hook.used += 1
      frames = stack.frames
      frames.pop while frames.last&.stale?
      frames << Frame.new(hook, hook.pauses, hook.last_call = @recorder.record_call(hook.code, event, frames.size))
    end

    def leave(hook, event)
      stack = self.stack
      frames = stack.frames
      frames.pop while frames.last&.stale?
      return frames.pop if frames.last&.hook.equal?(hook)

      # This call began during a pause. It is caught late if an exception was raised in it.
      calls = stack.unwinding
      return unless calls && stack.pauses == @pauses && calls.size < MAX_FRAMES

      calls << (hook.last_call = @recorder.record_call(hook.code, event, frames.size))
    end

    def start_share(hook)
      hook.used = 0
      hook.since = now
      hook.round = @round
    end

    def pause(hook)
      return start_share(hook) if hook.round != @round || now - hook.since > PERIOD

      hook.trace_point.disable
      hook.pauses += 1
      @pauses += 1
      @paused << hook
      @recorder.skip_after(hook.last_call) if hook.last_call
      @due << true if @due.empty?
    rescue ClosedQueueError
      # Tracing has stopped.
    end

    # Gives every method a new share.
    def renew
      @wakes = 0
      @round += 1
      resume
    end

    def resume
      while !@due.closed? && (hook = @paused.shift)
        start_share(hook)
        hook.trace_point.enable(target: hook.code.iseq) unless hook.trace_point.enabled?
      end
    end

    # The current fiber's. Each editor has a tracer of its own.
    def stack
      stacks = Thread.current[:sodalite_stacks] ||= {}
      stacks[object_id] ||= Stack.new([])
    end

    def note_raise(exception)
      return if Tracer.unseen? || @raised.key?(exception)

      resume if !@paused.empty? && (@wakes += 1) <= MAX_WAKES
      stack = self.stack
      return if stack.frames.empty? && @pauses.zero?

      @raised.shift if @raised.size >= MAX_EXCEPTIONS
      calls = @raised[exception] = stack.frames.reject(&:stale?).last(MAX_FRAMES).reverse.map(&:call)
      stack.unwinding = (calls if @paused.empty?)
      stack.pauses = @pauses
    end
  end
end
