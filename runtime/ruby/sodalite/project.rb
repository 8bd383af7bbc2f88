# frozen_string_literal: true

# Tells the user's own files from those of libraries and of this server.

require 'rbconfig'
require_relative 'reflect'

module Sodalite
  class Project
    SERVER = File.expand_path('..', __dir__)

    attr_reader :root

    def initialize(root)
      @root = Reflect.utf8(File.realpath(root))
      @evaluated = {}
    end

    # A file that is evaluated from the editor is the user's, wherever it is.
    def adopt(file)
      @evaluated[file] = true
    end

    def own?(file)
      origin(file) == :project
    end

    def origin(file)
      return :repl if file.nil? || file.start_with?('(')
      return :host if file.start_with?('<internal:')

      path = expand(file)
      return :repl if path == "#{SERVER}/server.rb" || within?("#{SERVER}/sodalite", path)
      return :library if libraries.any? { |folder| within?(folder, path) }
      return :project if @evaluated.key?(path)

      # A gem's generated code may name a file such as `parser.y`, which only seems to be in the root.
      within?(@root, path) && (File.absolute_path?(file) || File.exist?(path)) ? :project : :library
    end

    def expand(file)
      File.absolute_path(Reflect.utf8(file), @root)
    end

    # `require` resolves symbolic links, and the editor does not.
    def real(file)
      File.realpath(expand(file))
    rescue SystemCallError
      expand(file)
    end

    # Stands in for the name of the method that a template was compiled to.
    def template_label(file)
      path = real(file).delete_prefix("#{@root}/")
      path.end_with?('.rb') ? "template in #{path}" : path
    end

    private

    def within?(folder, path)
      path.start_with?(folder.end_with?('/') ? folder : "#{folder}/")
    end

    def libraries
      @libraries ||= [
        *RbConfig::CONFIG.values_at('rubylibprefix', 'rubyarchdir', 'vendordir', 'sitedir'),
        *(Gem.path if defined?(Gem)),
        File.join(@root, 'vendor')
      ].compact.map { |folder| Reflect.utf8(folder) }.reject { |folder| folder.empty? || within?(folder, "#{@root}/") }
    end
  end
end
