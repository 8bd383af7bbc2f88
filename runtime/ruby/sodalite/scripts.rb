# frozen_string_literal: true

# Keeps track of the project's compiled code: what is loaded already, and what is compiled later.

require_relative 'code'

module Sodalite
  class Scripts
    # Evaluations from one file that are remembered, besides the file itself.
    MAX_EVALUATED = 200

    # The block is given each new Script, before it runs, and whether it is a file being loaded.
    def initialize(project, &on_compile)
      @project = project
      @on_compile = on_compile
      @by_file = {}
      @hook = TracePoint.new(:script_compiled) { |event| compiled(event.instruction_sequence, event.eval_script) }
      @hook.enable
      add_loaded
    end

    def close = @hook.disable

    def all = @by_file.values.flatten

    # Oldest first.
    def in(file) = @by_file.fetch(file, [])

    private

    def compiled(iseq, evaluated)
      return unless @project.own?(iseq.path)

      file = @project.real(iseq.path)
      script = Script.new(file, evaluated || read(file), [iseq], first_line: evaluated ? iseq.first_lineno : 1)
      @by_file.delete(file)&.each { |earlier| earlier.reloaded = true } unless evaluated
      remember(script) unless script.codes.empty?
      @on_compile.call(script, !evaluated)
    end

    def remember(script)
      scripts = @by_file[script.file] ||= []
      # Sinatra compiles a template again for each request.
      scripts.delete_at(scripts.index(&:template?) || 1) if scripts.size > MAX_EVALUATED
      scripts << script
    end

    def read(file)
      File.file?(file) ? File.binread(file) : ''
    rescue SystemCallError
      ''
    end

    def add_loaded
      own = Hash.new { |known, file| known[file] = @project.own?(file) }
      found = (loaded_methods + ObjectSpace.each_object(Proc).to_a).filter_map do |callable|
        iseq = RubyVM::InstructionSequence.of(callable)
        iseq if iseq && own[iseq.path]
      end.uniq
      (found - found.flat_map { |iseq| inside(iseq) }).group_by { |iseq| @project.real(iseq.path) }.each do |file, roots|
        (@by_file[file] ||= []).unshift(Script.new(file, read(file), roots, partial: true))
      end
    end

    def inside(iseq) = iseq.to_enum(:each_child).flat_map { |child| [child, *inside(child)] }

    def loaded_methods
      ObjectSpace.each_object(Module).flat_map do |mod|
        names = %i[instance_methods private_instance_methods].flat_map { |list| Reflect.via(Module, list, mod, false) }
        names.filter_map do |name|
          method = Reflect.via(Module, :instance_method, mod, name)
          method = method.super_method while method && !method.owner.equal?(mod)
          method
        rescue NameError
          nil
        end
      end
    end
  end
end
