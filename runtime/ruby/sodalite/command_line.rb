# frozen_string_literal: true

# Parses the options and runs the server as a standalone program.

require 'optparse'

module Sodalite
  module CommandLine
    module_function

    def run(arguments)
      port, files = parse(arguments)
      $stdout.sync = true
      Encoding.default_external = Encoding::UTF_8 if Encoding.default_external == Encoding::US_ASCII
      $LOAD_PATH.unshift(File.expand_path('lib')) if File.directory?('lib')
      files.each { |file| require(File.file?(file) ? File.expand_path(file) : file) }
      serve(port)
    end

    def parse(arguments)
      port = 0
      files = []
      parser = OptionParser.new('Usage: ruby server.rb [--port N] [--require FILE]...')
      parser.on('-p', '--port N', Integer, 'The port on 127.0.0.1; by default a free one') do |number|
        raise OptionParser::InvalidArgument, number.to_s unless number.between?(0, 65_535)

        port = number
      end
      parser.on('-r', '--require FILE', 'A file or library to load first') { |file| files << file }
      extra = parser.parse(arguments)
      raise OptionParser::NeedlessArgument, extra.first if extra.any?

      [port, files]
    rescue OptionParser::ParseError => e
      abort "#{e.message}\n#{parser}"
    end

    def serve(port)
      puts Server.new(port).announcement
      sleep
    rescue Errno::EADDRINUSE, Errno::EACCES => e
      abort "Cannot listen on port #{port}: #{e.message}"
    rescue Interrupt
      exit 130
    end
  end
end
