# frozen_string_literal: true

# Finds the user's own line for a method that a library defined, such as `has_many :posts`.

require_relative 'records'
require_relative 'reflect'

module Sodalite
  class Declarations
    # What libraries put around a declared name, as in `build_profile` and `name_changed?`.
    AFFIXED = /\A(?:build_|create_|reload_|reset_|not_|saved_change_to_|will_save_change_to_|restore_)?(.+?)(?:_changed|_change|_was|_before_type_cast|_previously_changed|_attributes)?[?!=]?\z/

    # Macros that declare their first argument, and those that declare every name they are given.
    DECLARE_FIRST = %w[
      has_many has_one belongs_to has_and_belongs_to_many scope attribute alias_attribute composed_of delegated_type
      has_one_attached has_many_attached has_rich_text has_secure_token set
    ].freeze
    DECLARE_ALL = /\A(?:enum|delegate|store|store_accessor|class_attribute|config_accessor|def_delegators?|(?:thread_)?[cm]attr_\w+)\z/
    # The options whose values declare nothing.
    OPTIONS = %w[to: default: _default: prefix: _prefix: suffix: _suffix: coder:].freeze

    # `owner` is the last part of the name of the class around it.
    Declaration = Struct.new(:owner, :macro, :names, :line)

    def initialize(project)
      @project = project
    end

    # The label's start, the file and the line. Nil when the method's own place is the best there is.
    def of_method(subject, name, method)
      return if method && (method.source_location.nil? || @project.own?(method.source_location.first))

      object = subject.object
      # A relation answers its model's scopes.
      object = object.klass if Records.relation?(object)
      mod = Module === object ? object : subject.known ? Reflect.class_of(object) : subject.holder
      file, line = declared(mod, name) || (column(mod, name) unless Module === object)
      { label: "#{Reflect.name_of(mod)}#{Module === object ? '.' : '#'}", file: file, line: line } if file
    end

    # Ruby 3.1 places an autoloaded class in the loader, or nowhere.
    def of_constant(holder, name)
      mod, = Reflect.constant(holder, name)
      file, = Reflect.via(Module, :const_source_location, holder, name)
      return if !(Module === mod) || (file && @project.own?(file))

      files_of(mod).lazy.filter_map { |path| header_line(path, name)&.then { |line| [path, line] } }.first
    end

    # The same as `of_method`, from the text of a class's file. Without a name, the class's own line.
    def in_unloaded(file, constant, name, mark)
      return unless @project.own?(file)
      return header_line(file, constant)&.then { |line| { label: '', file: file, line: line, kind: :class } } unless name

      line = line_matching(file, /\bdef #{'self\.' if mark == '.'}#{Regexp.escape(name)}(?![\w?!])/) || declared_line(file, constant, name)
      { label: constant + mark, file: file, line: line } if line
    end

    private

    def line_matching(file, pattern) = lines(file).index { |line| line.match?(pattern) }&.succ

    def header_line(file, name) = line_matching(file, /\A\s*(?:class|module)\s+(?:\w+::)*#{Regexp.escape(name)}\b/)

    def declared(mod, name)
      Reflect.via(Module, :ancestors, mod).take_while { |one| one != Object }.each do |ancestor|
        files_of(ancestor).each do |file|
          line = declared_line(file, Reflect.name_of(ancestor).split('::').last, name)
          return [file, line] if line
        end
      end
      nil
    end

    def declared_line(file, owner, name)
      stems = [name.sub(/[?!=]\z/, ''), name[AFFIXED, 1]]
      own = declarations_in(file).select { |one| one.owner == owner }
      exact = stems.filter_map { |stem| own.find { |one| one.names.include?(stem) } }.first
      (exact || own.find { |one| derives?(one, stems.last) })&.line
    end

    # `post_ids` of `has_many :posts`, `statuses` of an enum, and the names that have a prefix or a suffix.
    def derives?(declaration, stem)
      names = declaration.names
      return stem.end_with?('_ids') && names.first == plural(stem.delete_suffix('_ids')) if declaration.macro.match?(/many/)
      return false unless %w[enum delegate store store_accessor].include?(declaration.macro)
      return true if declaration.macro == 'enum' && stem == plural(names.first.to_s)

      names.grep(/\A_?(?:prefix|suffix)\z/).any? && names.any? { |name| stem.end_with?("_#{name}") || stem.start_with?("#{name}_") }
    end

    def plural(word) = word.respond_to?(:pluralize) ? word.pluralize : "#{word}s"

    # A column's line in a Rails app's schema.
    def column(mod, name)
      schema = File.join(@project.root, 'db/schema.rb')
      return unless defined?(::ActiveRecord::Base) && !::ActiveRecord.autoload?(:Base) && mod < ::ActiveRecord::Base

      rows = lines(schema).each_with_index.drop_while { |line, _| !line.match?(/create_table "#{Regexp.escape(mod.table_name.to_s)}"/) }
      _, row = rows.take_while { |line, _| line.strip != 'end' }.find { |line, _| line[/\A\s*t\.(?!index)\w+ "(\w+)"/, 1] == name[AFFIXED, 1] }
      [schema, row + 1] if row
    end

    # The project's files that may hold a module's body.
    def files_of(mod)
      name = Reflect.via(Module, :name, mod) or return []
      return [] if name.match?(/\AActi(?:ve|on)[A-Z]\w+::|::Generated/)

      conventional = "/#{name.gsub('::', '/').gsub(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/, '_').downcase}.rb"
      methods = Reflect.via(Module, :instance_methods, mod, false).map { |one| Reflect.via(Module, :instance_method, mod, one) }
      places = [constant_place(name), *methods.map(&:source_location)].filter_map { |place| place&.first }
      (places + $LOADED_FEATURES.select { |file| file.end_with?(conventional) }).select { |file| file && @project.own?(file) }.map { |file| @project.expand(file) }.uniq
    end

    def constant_place(name)
      *path, last = name.split('::')
      holder = path.reduce(Object) { |mod, part| Reflect.constant(mod, part)&.first }
      Reflect.via(Module, :const_source_location, holder, last) if Reflect.constant(holder, last)
    end

    def lines(file)
      Reflect.utf8(File.binread(file)).lines
    rescue SystemCallError
      []
    end

    def declarations_in(file)
      require 'ripper'
      [].tap { |found| collect(Ripper.sexp(lines(file).join), nil, found) }
    end

    def collect(node, owner, found)
      return unless Array === node

      case node
      in [:class | :module, path, *] then owner = path.flatten.grep(String).last
      in [:command, [:@ident, macro, [line, _]], arguments] then declare(found, owner, macro, line, arguments)
      in [:method_add_arg, [:fcall, [:@ident, macro, [line, _]]], arguments] then declare(found, owner, macro, line, arguments)
      in [:def | :defs, *] then return
      else nil
      end
      node.each { |child| collect(child, owner, found) }
    end

    def declare(found, owner, macro, line, arguments)
      names = names_in(arguments)
      found << Declaration.new(owner, macro, names.first(1), line) if DECLARE_FIRST.include?(macro)
      found << Declaration.new(owner, macro, names, line) if macro.match?(DECLARE_ALL)
    end

    def names_in(node)
      case node
      in [:assoc_new, [:@label, option, _], _] if OPTIONS.include?(option) then option.match?(/fix:/) ? [option.chop] : []
      in [:@ident | :@label | :@tstring_content | :@kw, name, _] then [name.sub(/[:?!=]\z/, '')]
      in Array then node.flat_map { |child| names_in(child) }
      else []
      end
    end
  end
end
