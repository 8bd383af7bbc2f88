# frozen_string_literal: true

# Reflection that runs none of the user's code.

module Sodalite
  # Looks at objects through Ruby's own methods, so that none of the user's overrides runs, and
  # so that a BasicObject or a proxy answers too.
  module Reflect
    ATTACHED = ObjectSpace::WeakMap.new

    module_function

    # Calls `owner`'s version of a method.
    def via(owner, name, object, ...)
      owner.instance_method(name).bind_call(object, ...)
    end

    def class_of(object)
      via(Kernel, :class, object)
    end

    # Where an object's methods are looked up. Numbers and symbols have no singleton class.
    def methods_holder(object)
      via(Kernel, :singleton_class, object)
    rescue TypeError
      class_of(object)
    end

    def name_of(mod)
      via(Module, :name, mod) || (Class === mod ? '(anonymous class)' : '(anonymous module)')
    end

    # `Shop::Cart#total` or `Shop::Cart.build`.
    def method_label(owner, name)
      return "#{name_of(owner)}##{name}" unless via(Module, :singleton_class?, owner)

      "#{via(Module, :<, owner, Module) ? name_of(attached_module(owner)) : 'self'}.#{name}"
    end

    # The module that a singleton class belongs to. Before Ruby 3.2 this takes a search, because the
    # singleton's `to_s` would run the module's `inspect`.
    def attached_module(singleton)
      return via(Class, :attached_object, singleton) if Class.method_defined?(:attached_object)

      ATTACHED[singleton] ||= ObjectSpace.each_object(singleton).find { |mod| methods_holder(mod).equal?(singleton) }
    end

    # The method that a label stands for at the moment, if there is one.
    def method_labelled(label)
      path, mark, name = label.partition(/[#.]/)
      owner = path.split('::').reduce(Object) { |mod, part| constant(mod, part)&.first }
      via(Module, :instance_method, mark == '.' ? methods_holder(owner) : owner, name) if owner
    rescue NameError, TypeError
      nil
    end

    # An object's instance variables, by name.
    def fields(object)
      via(Kernel, :instance_variables, object).to_h { |name| [name, via(Kernel, :instance_variable_get, object, name)] }
    end

    # Returns `[value]`, or nil if the constant is undefined. It never triggers an autoload.
    def constant(mod, name, inherit: true)
      return unless Module === mod && via(Module, :const_defined?, mod, name, inherit)

      [via(Module, :const_get, mod, name, inherit)] unless via(Module, :autoload?, mod, name, inherit)
    rescue NameError
      nil
    end

    # Valid UTF-8, whatever the text's encoding and bytes.
    def utf8(text)
      text = String.new(text)
      text.force_encoding(Encoding::UTF_8) if [Encoding::BINARY, Encoding::US_ASCII].include?(text.encoding)
      text.encode(Encoding::UTF_8, invalid: :replace, undef: :replace).scrub
    rescue EncodingError
      text.force_encoding(Encoding::UTF_8).scrub
    end

    def clip(text, length)
      utf8(text.length > length ? "#{text[0, length]}..." : text)
    end
  end
end
