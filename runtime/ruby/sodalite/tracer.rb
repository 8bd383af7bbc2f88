# frozen_string_literal: true

# Traces the calls of the project's methods with TracePoint.

require_relative 'reflect'

module Sodalite
  # The hooks go only on the project's methods, so libraries run at full speed. They may run in a
  # signal handler, so they take no lock.
  class Tracer
    MAX_EXCEPTIONS = 16

    # Runs the block without tracing, for calls that we make, such as an `inspect` for the editor.
    def self.unseen
      before = Thread.current[:sodalite_unseen]
      Thread.current[:sodalite_unseen] = true
      yield
    ensure
      Thread.current[:sodalite_unseen] = before
    end

    def self.unseen? = Thread.current[:sodalite_unseen]

    # The block takes a TracePoint and the depth of its call, and gives that call's record.
    def initialize(project, &on_call)
      @project = project
      @on_call = on_call
      @raised = {}.compare_by_identity
      @hooks = [
        TracePoint.new(:script_compiled) { |event| hook(event.instruction_sequence) },
        TracePoint.new(:raise) { |event| note_raise(event.raised_exception) }
      ].each(&:enable)
      loaded_methods.each { |code| hook(code) }
    end

    def stop
      @hooks.each(&:disable).clear
    end

    # The calls that were under way when it was first raised, innermost first.
    def calls_under(exception)
      @raised.fetch(exception, [])
    end

    def forget_exceptions
      @raised.clear
    end

    private

    def loaded_methods
      own = Hash.new { |known, file| known[file] = @project.own?(file) }
      ObjectSpace.each_object(Module).flat_map do |mod|
        names = %i[instance_methods private_instance_methods].flat_map { |list| Reflect.via(Module, list, mod, false) }
        names.filter_map do |name|
          method = Reflect.via(Module, :instance_method, mod, name)
          method = method.super_method while method && !method.owner.equal?(mod)
          RubyVM::InstructionSequence.of(method) if method && own[method.source_location&.first]
        rescue NameError
          nil
        end
      end.uniq
    end

    # A hook on compiled code covers all the methods that it defines.
    def hook(code)
      return unless @project.own?(code.path)

      hook = TracePoint.new(:call, :return) do |event|
        next if Tracer.unseen?

        event.event == :call ? stack.push(@on_call.call(event, stack.size)) : stack.pop
      end
      hook.enable(target: code)
      @hooks << hook
    rescue ArgumentError
      # The code defines no methods.
    end

    # The current fiber's call stack. One left over from an earlier tracer is not reused.
    def stack
      stacks = Thread.current[:sodalite_stacks] ||= {}
      stacks[object_id] ||= []
    end

    def note_raise(exception)
      return if stack.empty? || @raised.key?(exception)

      @raised.shift if @raised.size >= MAX_EXCEPTIONS
      @raised[exception] = stack.last(64).reverse
    end
  end
end
