# frozen_string_literal: true

# Describes an exception for the editor (FailureData in lib/model/codec.ts).

require_relative 'code'
require_relative 'page'

module Sodalite
  module Failures
    MAX_CAUSES = 32
    MAX_MESSAGE = 10_000
    MAX_FRAMES = 1024
    FRAME = /\A(?<file>.+?):(?<line>\d+)(?::in [`'](?<name>.*)')?\z/m

    class << self
      def describe(exception, project, values, watches)
        causes = chain(exception).reverse
        traced = causes.find(&:backtrace) || exception
        values.with_hold do |page|
          {
            causes: causes.map { |cause| cause(cause, page) },
            trace: built_ins_apart(with_locals(frames(traced, project), watches.calls_under(traced), project, page)),
            **syntax_place(causes.first, project)
          }
        end
      end

      # As Ruby prints it, without the server's frames.
      def text(exception, project)
        lines = Array(exception.backtrace).first(MAX_FRAMES).reject { |line| project.origin(line[FRAME, :file]) == :repl }
        ["#{message(exception)} (#{exception.class})", *lines.map { |line| "\tfrom #{Reflect.utf8(line)}" }, ''].join("\n")
      end

      # Outermost first.
      def chain(exception)
        Enumerator.produce(exception, &:cause).lazy.take_while(&:itself).first(MAX_CAUSES)
      end

      def message(exception)
        Reflect.clip(exception.message.to_s, MAX_MESSAGE)
      rescue StandardError, SystemStackError => e
        "(its message raised #{e.class})"
      end

      private

      def cause(exception, page)
        fields = Reflect.fields(exception)
        data = page.node(Page::Named.new(fields)) unless fields.empty?
        { type: Reflect.name_of(exception.class), message: message(exception), data: data }.compact
      end

      def frames(exception, project)
        Array(exception.backtrace).first(MAX_FRAMES).map do |line|
          line = Reflect.utf8(line)
          match = FRAME.match(line) or next { name: line, origin: :host }
          file = match[:file]
          path = project.expand(file) unless file.start_with?('(', '<')
          { name: match[:name] || '', origin: project.origin(file), file: path, line: match[:line].to_i }.compact
        end
      end

      # The frames of one method, and its calls, are both innermost first.
      def with_locals(frames, calls, project, page)
        calls = calls.dup
        frames.map do |frame|
          index = frame[:file] && calls.index { |call| call.code.frame?(frame[:name], frame[:line]) && call.code.file == project.real(frame[:file]) }
          next template_named(frame, project) unless index

          call = calls.delete_at(index)
          frame.merge(name: call.point.label, locals: page.node(Page::Named.new(call.locals)))
        end
      end

      def template_named(frame, project)
        before, name = frame[:name].match(/\A(.* in )?(?:.*#)?(.*)\z/m).captures
        frame[:file] && name.match?(Code::TEMPLATE) ? frame.merge(name: "#{before}#{project.template_label(frame[:file])}") : frame
      end

      # Separates the frames of C methods, which Ruby reports at their caller's file and line.
      def built_ins_apart(frames)
        frames.zip(frames.drop(1)).map do |frame, caller|
          borrowed = caller && frame.slice(:file, :line) == caller.slice(:file, :line)
          own = frame[:locals] || frame[:name].include?(' ') || frame[:name] == caller&.fetch(:name)
          borrowed && !own && frame[:origin] == :project ? frame.merge(origin: :host) : frame
        end
      end

      def syntax_place(exception, project)
        match = exception.is_a?(SyntaxError) && /\A(.+?):(\d+): /.match(message(exception))
        return {} unless match

        { phase: 'read-source', source: ({ file: project.expand(match[1]), line: match[2].to_i } unless match[1].start_with?('(')) }.compact
      end
    end
  end
end
