# frozen_string_literal: true

# Runs evaluations on worker threads, and interrupts them.

require_relative 'tracer'

module Sodalite
  # Not a StandardError, so that a plain `rescue` lets it through.
  class Interrupted < Exception; end

  # Runs the user's code so that another thread can stop it.
  class Job
    # How long interrupted code has to end by itself, in seconds.
    GRACE = 0.5

    def initialize
      @lock = Mutex.new
      @ended = ConditionVariable.new
      @cancelled = false
    end

    def cancelled? = @cancelled

    def run(&work)
      Thread.handle_interrupt(Interrupted => :never) do
        @lock.synchronize { @thread = Thread.current }
        raise Interrupted if @cancelled

        Thread.handle_interrupt(Interrupted => :immediate, &work)
      ensure
        @lock.synchronize do
          @thread = nil
          @ended.broadcast
        end
      end
    end

    # Raises in the code, and kills its thread if that is not enough. False if it still runs.
    def interrupt
      @lock.synchronize do
        @cancelled = true
        stop { @thread.raise(Interrupted) } || stop { @thread.kill }
      end
    end

    private

    def stop
      return true unless @thread

      yield
      @ended.wait(@lock, GRACE)
      @thread.nil?
    end
  end

  # Does work in order on one thread, so that thread-local state lasts between evaluations.
  class Worker
    def self.current = Thread.current.thread_variable_get(:sodalite_worker)

    def initialize(group)
      @group = group
      @queue = Queue.new
      start
    end

    def post(&work)
      @queue << work
    end

    # Does the work in its turn, and gives its value.
    def call(&work)
      return work.call if Worker.current.equal?(self)

      outcome = Queue.new
      post do
        outcome << [Tracer.unseen(&work)]
      rescue StandardError => e
        outcome << [nil, e]
      ensure
        outcome.close
      end
      value, error = outcome.pop
      error ? raise(error) : value
    end

    def close
      @queue.close
    end

    # Starts a new thread for the queued work, abandoning any job that could not be stopped.
    def start
      Thread.new do
        @current = Thread.current
        @current.thread_variable_set(:sodalite_worker, self)
        @group.add(Thread.current)
        while @current == Thread.current && (work = @queue.pop)
          work.call
        end
      ensure
        # The code, or an interrupt, killed the thread.
        start if @current == Thread.current && !@queue.closed? && Thread.main.alive?
      end
    rescue ThreadError
      # The process is ending.
    end
  end
end
