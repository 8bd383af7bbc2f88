# frozen_string_literal: true

# Looks up the documentation of methods, classes and constants.

require_relative 'reflect'

module Sodalite
  # Documentation (lib/model/tooling.ts) from reflection, and from the comment above a definition.
  module Docs
    PARAMETERS = {
      req: '%s', opt: '%s = ...', rest: '*%s', keyreq: '%s:', key: '%s: ...', keyrest: '**%s', nokey: '**nil%.0s', block: '&%s'
    }.freeze
    NOT_PROSE = /\A(?:!|frozen_string_literal:|(?:en)?coding:|rubocop:|:nodoc:|<!--|-->|\s*rdoc-file=)/

    class << self
      def of_method(method)
        label = Reflect.method_label(method.owner, method.name)
        file, line = method.source_location
        text = file && File.file?(file) ? comment_in(file, line) : core_comment(label)
        { name: label, kind: :method, signatures: [signature(method)], text: text, source: source(file, line) }.compact
      end

      # For a method that a line such as `has_many :posts` stands for. It may not be defined yet.
      def of_declared(name, method, label:, file:, line:, kind: :method)
        signatures = [*(signature(method) if method), lines_of(file)[line - 1]&.strip].compact
        { name: label + name, kind: kind, signatures: signatures, text: comment_in(file, line), source: source(file, line) }.compact
      end

      def of_constant(holder, name, place = nil)
        value, = Reflect.constant(holder, name)
        file, line = place || Reflect.via(Module, :const_source_location, holder, name)
        text = comment_in(file, line) if file && File.file?(file)
        return { **of_variable(name, value), text: text, source: source(file, line) }.compact unless Module === value

        names = Reflect.via(Module, :public_instance_methods, value, false).sort
        sections = names.empty? ? [] : [{ title: 'Methods', code: Reflect.utf8(names.join(', ')) }]
        { name: Reflect.name_of(value), kind: :class, signatures: [header(value)], text: text, sections: sections, source: source(file, line) }.compact
      end

      def of_variable(name, value)
        { name: name, kind: :var, signatures: ["#{name}: #{Reflect.name_of(Reflect.class_of(value))}"] }
      end

      def signature(method)
        parameters = method.parameters.map do |kind, name|
          format(PARAMETERS.fetch(kind), name.to_s[/[[:word:]]+/] || (:arg if %i[req opt].include?(kind)))
        end
        Reflect.utf8(parameters.empty? ? method.name.to_s : "#{method.name}(#{parameters.join(', ')})")
      end

      private

      def header(mod)
        return "module #{Reflect.name_of(mod)}" unless Class === mod

        parent = Reflect.via(Class, :superclass, mod)
        "class #{Reflect.name_of(mod)}#{" < #{Reflect.name_of(parent)}" if parent && parent != Object}"
      end

      def source(file, line)
        { file: Reflect.utf8(File.expand_path(file)), line: line } if file && !file.start_with?('(', '<') && line.positive?
      end

      def lines_of(file)
        Reflect.utf8(File.binread(file)).delete_prefix("\uFEFF").lines(chomp: true)
      rescue SystemCallError
        []
      end

      def comment_in(file, line)
        comment_above(lines_of(file), line - 1)
      end

      def comment_above(lines, row)
        comment = lines.first([row, 0].max).reverse.take_while { |line| line.lstrip.start_with?('#') }.reverse
        text = comment.map { |line| line.sub(/\A\s*#+ ?/, '') }.grep_v(NOT_PROSE).join("\n").strip
        text unless text.empty?
      end

      # Methods in C have no source, but the signatures that come with Ruby carry their comments.
      def core_comment(label)
        owner, mark, name = label.partition(/[#.]/)
        file = signature_files[owner.gsub('::', '/').delete('_').downcase] or return
        lines = lines_of(file)
        definition = /\A  def (?:self\?\.|#{'self\.' if mark == '.'})`?#{Regexp.escape(name)}`?:/
        row = lines.index { |line| line.match?(definition) }
        row && comment_above(lines, row)
      end

      # Bundler hides the rbs gem, so its files are looked for on disk.
      def signature_files
        @signature_files ||= begin
          homes = defined?(Gem) ? [*Gem.default_path, *Gem.path] : []
          core = homes.flat_map { |home| Dir.glob('gems/rbs-*/core', base: home).map { |found| File.join(home, found) } }.max
          names = core ? Dir.glob('**/*.rbs', base: core) : []
          names.to_h { |name| [name.delete_suffix('.rbs').delete('_'), File.join(core, name)] }
        end
      end
    end
  end
end
