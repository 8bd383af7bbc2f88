# frozen_string_literal: true

# Serves an ordinary nREPL client, which gets values as `inspect` prints them.

require_relative 'failures'
require_relative 'job'
require_relative 'streams'

module Sodalite
  class Session
    MAX_VALUE = 1_000_000

    def initialize(connection, server)
      @connection = connection
      @server = server
      @terminal = Terminal.new { |stream, text| reply(stream => text) }
      @terminal.on_input = -> { reply(status: %w[need-input]) }
      @worker = Worker.new(@terminal)
    end

    def evaluate(request, code, file, line)
      @worker.post do
        @request = request
        job = @job = Job.new
        answer = outcome(job, code, file, line)
      ensure
        @job = nil
        @terminal.flush
        reply(answer) if answer
        reply(status: answer ? %w[done] : %w[interrupted done])
      end
    end

    # Gives the statuses of the reply.
    def interrupt(id)
      job = @job or return %w[session-idle]
      return %w[error interrupt-id-mismatch] if id && id != @request['id']

      job.interrupt ? [] : %w[error]
    end

    def supply(text)
      @terminal.supply(text)
    end

    def close
      @worker.close
      @terminal.close
      job = @job
      Thread.new { job.interrupt } if job
    end

    private

    def reply(fields)
      @connection.reply(@request, fields)
    end

    def outcome(job, code, file, line)
      Streams.divert
      job.run do
        value = @server.evaluator.evaluate(code, file: file, line: line)
        @server.evaluator.remember(value)
        { value: Reflect.clip(Kernel === value ? value.inspect : Reflect.via(Kernel, :to_s, value), MAX_VALUE) }
      end
    rescue Exception => e
      return if job.cancelled?

      Sodalite.last_exception = e
      @terminal.write(:err, Failures.text(e, @server.project))
      { ex: Reflect.name_of(e.class), 'root-ex': Reflect.name_of(Failures.chain(e).last.class), status: %w[eval-error] }
    end
  end
end
