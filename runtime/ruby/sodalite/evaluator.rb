# frozen_string_literal: true

# Evaluates the user's code in the right binding.

require_relative 'reflect'

module Sodalite
  class << self
    # The exception of the last failed evaluation.
    attr_accessor :last_exception
  end

  # Evaluates code at the top level, where locals persist, or as if in the body of a class.
  class Evaluator
    NO_FILE = '(repl)'
    SINGLETON = '.singleton_class'

    attr_reader :top

    def initialize(top, project)
      @top = top
      @project = project
      @bodies = {}.compare_by_identity
      # Declared now, so that the bindings made from this one share it.
      top.local_variable_set(:_, nil) unless top.local_variable_defined?(:_)
    end

    def evaluate(code, binding: @top, file: nil, line: nil)
      @project.adopt(file) if file
      binding.eval(as_declared(code), file || NO_FILE, line || 1)
    end

    def remember(value)
      @top.local_variable_set(:_, value)
    end

    # The binding of a body such as `Shop::Cart` or `Shop::Cart.singleton_class`, with the
    # constants of the modules around it in view. Nil when it is not loaded.
    def body_of(namespace, autoload: true)
      mod = Object
      namespace.scan(/\.singleton_class|[[:word:]]+/).reduce(@top) do |outer, name|
        mod = name == SINGLETON ? Reflect.methods_holder(mod) : inner_module(mod, name, autoload)
        return nil unless Module === mod

        @bodies[mod] ||= open_body(outer, mod)
      end
    end

    private

    # Code arrives as UTF-8, and Ruby would read those bytes in the encoding of a magic comment.
    def as_declared(code)
      name = code.b[/\A(?:#!.*\n)?\s*#.*coding\s*[:=]\s*([\w-]+)/n, 1]
      name ? code.encode(name) : code
    rescue EncodingError
      code
    end

    # `class Shop::Cart` inside another module names a Shop that may be at the top level.
    def inner_module(mod, name, autoload)
      holder = [mod, Object].find { |one| Reflect.via(Module, :const_defined?, one, name, false) }
      return unless holder

      autoload ? holder.const_get(name, false) : Reflect.constant(holder, name, inherit: false)&.first
    rescue NameError
      nil
    end

    # Only a string that is evaluated from the outer binding inherits its nesting.
    def open_body(outer, mod)
      Thread.current[:sodalite_module] = mod
      outer.eval("::Thread.current[:sodalite_module].module_eval('::Kernel.binding')")
    ensure
      Thread.current[:sodalite_module] = nil
    end
  end
end
