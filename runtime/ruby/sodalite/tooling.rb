# frozen_string_literal: true

# Completion and documentation for a name in the running program.

require_relative 'docs'
require_relative 'reflect'

module Sodalite
  # Completes and describes a name by looking at live objects. It calls none of their methods.
  #
  # `receiver` lists the steps to what the name belongs to (Step in lib/languages/ruby/subject.ts).
  # `within` is :instance inside an instance method, where a class stands in for a self that no
  # watch point has caught.
  class Tooling
    MAX_COMPLETIONS = 200

    # An object, or just a class when all that is known is that it is an instance of that.
    Subject = Struct.new(:holder, :known, :object) do
      def self.of(object) = new(Reflect.methods_holder(object), true, object)
      def self.instance_of(mod) = Module === mod ? new(mod, false) : nil
    end

    def initialize(binding, name:, receiver: nil, within: nil, separator: nil, declarations: nil)
      @declarations = declarations
      @binding = binding
      @name = name
      @steps = receiver
      @separator = separator
      @nesting = binding.eval('::Module.nesting')
      own = binding.receiver
      @self = within == 'instance' && @nesting.first.equal?(own) ? Subject.instance_of(own) : Subject.of(own)
      @self = Subject.of(@nesting[1]) if within == 'instance' && @nesting.first.equal?(own) && Reflect.via(Module, :singleton_class?, own)
    end

    def complete
      candidates.select { |name, _| name.start_with?(@name) && name.match?(/\A[@$:]*[[:alpha:]_]/) }
                .uniq(&:first)
                .each_with_index.min_by(MAX_COMPLETIONS) { |(name, kind, rank), _| [rank || 0, kind == :local ? 0 : 1, name] }
                .map { |(name, kind, _, holder), _| completion(name, kind, holder) }
    end

    def describe
      subject = @steps ? resolve(@steps) : @self
      return Docs.of_variable(@name, *variable(@name)) if !@steps && variable(@name)

      holder = @name.match?(/\A[[:upper:]]/) && @separator != '.' && constant_holder(@name, (subject if @steps), @steps)
      return Docs.of_constant(holder, @name, @declarations&.of_constant(holder, @name)) if holder

      written = unloaded
      return Docs.of_declared(@name, nil, **written) if written
      return unless subject

      method = constructor(subject) || method_of(subject.holder, @name)
      declared = @declarations&.of_method(subject, @name, method)
      declared ? Docs.of_declared(@name, method, **declared) : method && Docs.of_method(method)
    end

    private

    # Where `User`, `User.name` or `User.new.name` is written, if that class is yet to be autoloaded.
    def unloaded
      first, *rest = @steps
      constant = first ? first[:constant] : @name[/\A[[:upper:]][[:word:]]*\z/]
      return unless constant && @declarations && [[], [{ name: 'new' }]].include?(rest)

      file = [*@nesting, Object].lazy.filter_map { |mod| Reflect.via(Module, :autoload?, mod, constant) }.first
      file && @declarations.in_unloaded(file, constant, (@name if first), rest.empty? ? '.' : '#')
    end

    # Each is [name, kind, rank, holder].
    def candidates
      return members(resolve(@steps)) if @steps
      return tagged(global_variables, :var) if @name.start_with?('$')
      return tagged(Symbol.all_symbols.grep(/\A[[:word:]]+[?!]?\z/).map { |name| ":#{name}" }, :keyword) if @name.match?(/\A:./)
      return tagged(field_names, :field) if @name.start_with?('@')

      [*tagged(@binding.local_variables - [:_], :local), *[*@nesting, Object].flat_map { |mod| constants_in(mod) }, *methods_in(@self.holder, true)]
    rescue EncodingError, ArgumentError
      []
    end

    def tagged(names, kind)
      names.map { |name| [Reflect.utf8(name.to_s), kind] }
    end

    def field_names
      [*(Reflect.fields(@self.object).keys if @self.known), *@nesting.first(1).flat_map { |mod| Reflect.via(Module, :class_variables, mod) }]
    end

    def members(subject)
      return [] unless subject

      constants = @separator == '::' && Module === subject.object ? constants_in(subject.object) : []
      @separator == '::' && @name.match?(/\A([[:upper:]]|\z)/) ? constants : methods_in(subject.holder, @steps == [{ self: true }])
    end

    def constants_in(mod)
      tagged(Reflect.via(Module, :constants, mod), :class)
    end

    # The methods that every object has are ranked last.
    def methods_in(holder, private_too)
      lists = private_too ? %i[instance_methods private_instance_methods] : %i[public_instance_methods]
      lists.flat_map { |list| Reflect.via(Module, list, holder) }.map do |name|
        [Reflect.utf8(name.to_s), :method, Object.method_defined?(name) || Object.private_method_defined?(name) ? 1 : 0, holder]
      end
    end

    def completion(name, kind, holder)
      method = holder && method_of(holder, name)
      return { text: name, kind: kind } unless method

      { text: name, kind: kind, owner: Reflect.method_label(method.owner, '').chop, signatures: [Docs.signature(method)] }
    end

    def method_of(holder, name)
      Reflect.via(Module, :instance_method, holder, name)
    rescue NameError
      # A module's methods call those of Object, which is not among its ancestors.
      method_of(Object, name) unless Class === holder
    end

    def constructor(subject)
      return unless @name == 'new' && Class === subject.object && method_of(subject.holder, :new)&.owner == Class

      method_of(subject.object, :initialize).then { |method| method if method.source_location }
    end

    def resolve(steps)
      steps.each_with_index.reduce(nil) do |subject, (step, index)|
        (index.zero? ? first_step(step) : next_step(subject, step)) or return nil
      end
    end

    def first_step(step)
      return @self if step[:self]
      return Subject.of(Object) if step[:root]
      return Subject.instance_of(Reflect.constant(Object, step[:literal])&.first) if step[:literal]
      return constant_in(constant_holder(step[:constant], nil, false), step[:constant]) if step[:constant]

      found = variable(step[:name])
      found ? Subject.of(found.first) : next_step(@self, step)
    end

    def next_step(subject, step)
      return constant_in(constant_holder(step[:constant], subject, true), step[:constant]) if step[:constant]
      return Subject.instance_of(subject.object) if step[:name] == 'new' && Class === subject.object

      attribute(subject, step[:name]) if subject.known
    end

    # What an `attr_reader` or a Struct's member would give can be read without calling it.
    def attribute(subject, name)
      method = method_of(subject.holder, name)
      return unless method&.arity&.zero? && RubyVM::InstructionSequence.of(method).nil?

      object = subject.object
      members = Struct === object ? Reflect.via(Struct, :to_h, object) : {}
      fields = method.source_location ? Reflect.fields(object) : {}
      found = members.slice(name.to_sym).values + fields.slice(:"@#{method.original_name}").values
      Subject.of(found.first) unless found.empty?
    end

    def constant_holder(name, subject, qualified)
      holders = qualified ? [subject&.object].grep(Module) : [*@nesting, Object]
      holders.find { |mod| Reflect.constant(mod, name, inherit: false) } || holders.find { |mod| Reflect.constant(mod, name) }
    end

    def constant_in(holder, name)
      Reflect.constant(holder, name)&.then { |(value)| Subject.of(value) }
    end

    # Returns `[value]`, or nil if there is no such variable.
    def variable(name)
      case name
      when /\A\$[[:alpha:]_][[:word:]]*\z/ then [@binding.eval(name)] if global_variables.include?(name.to_sym)
      when /\A@@[[:word:]]+\z/ then [@binding.eval(name)] if field_names.include?(name.to_sym)
      when /\A@/ then [Reflect.fields(@self.object)[name.to_sym]] if field_names.include?(name.to_sym)
      else [@binding.local_variable_get(name)] if @binding.local_variables.include?(name.to_sym)
      end
    end
  end
end
