# frozen_string_literal: true

# Serves the evaluations and calls of one connected editor.

require_relative 'declarations'
require_relative 'failures'
require_relative 'forks'
require_relative 'handlers'
require_relative 'job'
require_relative 'streams'
require_relative 'tooling'
require_relative 'values'
require_relative 'watches'

module Sodalite
  # Sends the same frames as the Clojure helper (RuntimeFrame in lib/connection/helper/link.ts), and
  # has the same operation names.
  class Client
    MAX_SOURCE_BYTES = 8 * 1024 * 1024

    def initialize(server, &deliver)
      @server = server
      @deliver = deliver
      @terminal = Terminal.new { |stream, text| deliver.call(type: :output, stream: stream, text: text) }
      @terminal.on_input = -> { emit(type: :input, id: Thread.current.thread_variable_get(:sodalite_run)) }
      @workers = Hash.new { |workers, lane| workers[lane] = Worker.new(@terminal) }
      @jobs = {}
      @lanes = {}
      @values = Values.new(server.evaluator.top)
      @watches = Watches.new(server.project, @values) { |topic, data| emit(type: :event, topic: topic, data: data) }
    end

    def evaluate(id:, lane: 'user', **request)
      job = @jobs[id] = Job.new
      (@lanes[id] = @workers[lane]).post do
        Thread.current.thread_variable_set(:sodalite_run, id)
        frame = outcome(job, id, lane == 'user', request)
      ensure
        # Watch hits go first, so that the editor has them when it shows the result.
        @watches.report
        emit(id: id, **(frame || { type: :interrupted }))
        emit(id: id, type: :done)
        [@jobs, @lanes].each { |table| table.delete(id) }
      end
    end

    # Each call has its own thread, so that none waits for another.
    def call(id:, operation:, args: {})
      job = @jobs[id] = Job.new
      Thread.new do
        answer = answer(job, operations[operation], args)
      ensure
        @jobs.delete(id)
        emit(type: :answer, id: id, **(answer || { error: 'Interrupted' }))
      end
    end

    def close
      @watches.close
      @terminal.close
      @workers.each_value(&:close)
      @jobs.values.each { |job| Thread.new { job.interrupt } }
    end

    # In a forked child, where none of our threads runs.
    def abandon = @watches.close

    private

    def operations
      @operations ||= {
        'client/release' => @values.method(:release),
        'jobs/answer' => ->(text:, **) { @terminal.supply(text) && nil },
        'jobs/interrupt' => method(:interrupt),
        'sources/locate' => ->(file:, **) { @server.project.expand(file).then { |path| path if File.file?(path) } },
        'sources/read-source' => method(:read_source),
        'tooling/complete' => ->(**question) { tooling(**question).complete },
        'tooling/describe' => ->(**question) { tooling(**question).describe },
        **%i[more whole follow define].to_h { |name| ["values/#{name}", @values.method(name)] },
        **Watches::OPERATIONS.to_h { |name| ["watch/#{name}", @watches.method(name)] }
      }
    end

    def emit(frame)
      @terminal.flush
      @deliver.call(frame)
    end

    def answer(job, operation, args)
      return { missing: true } unless operation

      { result: job.run { Tracer.unseen { operation.call(**args) } } }
    rescue Exception => e
      { error: Failures.message(e) } unless job.cancelled?
    end

    def outcome(job, id, remember, request)
      Streams.divert
      job.run do
        value = run(request) { |note| emit(type: :note, id: id, text: note) }
        @server.evaluator.remember(value) if remember
        { type: :value, data: Tracer.unseen { @values.hold(value, request[:page]) } }
      end
    rescue Exception => e
      return if job.cancelled?

      Sodalite.last_exception = e if remember
      { type: :failure, data: Tracer.unseen { Failures.describe(e, @server.project, @values, @watches) } }
    end

    # Yields what to tell the user about the evaluation, as soon as it is known.
    def run(request)
      binding, note, params = context(**request.slice(:scope, :namespace))
      note = [note, (Forks.note if request[:scope])].compact.join('; ')
      yield note unless note.empty?
      handlers = Handlers.new(@server.project)
      @watches.start_evaluation
      begin
        Sinatra.with_params(binding.receiver, params) do
          @server.evaluator.evaluate(request[:code], binding: binding, **request.slice(:file, :line))
        end
      ensure
        replaced = handlers.replace_earlier((request[:file] if request[:whole]))
        yield replaced if replaced
      end
    end

    # The binding for some code, what to tell the user about it, and the params of its Sinatra request.
    def context(scope: nil, namespace: nil, autoload: true)
      call, note = scope && @watches.scope(scope)
      return [call.binding, note, call.params] if call

      evaluator = @server.evaluator
      body = namespace && evaluator.body_of(namespace, autoload: autoload)
      return [evaluator.top, "at the top level, as #{namespace} is not loaded"] if namespace && !body

      [body || evaluator.top, scope && "no call yet, so this ran #{body ? 'in the class' : 'at the top level'}"]
    end

    def tooling(scope: nil, namespace: nil, **question)
      binding, = context(scope: scope, namespace: namespace, autoload: false)
      Tooling.new(binding, declarations: Declarations.new(@server.project), **question)
    end

    def interrupt(id:)
      return true if @jobs[id].nil? || @jobs[id]&.interrupt

      @lanes.delete(id)&.start
      false
    end

    def read_source(file:)
      Reflect.utf8(File.binread(file)) if File.file?(file) && File.size(file) <= MAX_SOURCE_BYTES
    end
  end
end
