# frozen_string_literal: true

# Accepts connections, and writes and removes the port file.

require 'socket'
require_relative 'connection'
require_relative 'evaluator'
require_relative 'forks'
require_relative 'project'

module Sodalite
  # Listens on loopback only: whoever connects can run any code.
  class Server
    HOST = '127.0.0.1'

    # Serves in the background. `binding` is where code is evaluated, and `root` is the project.
    def self.start(port: 0, root: Dir.pwd, binding: TOPLEVEL_BINDING.eval('binding'), port_file: true)
      # The app's standard output may be its data.
      new(port, root, binding, port_file).tap { |server| $stderr.puts server.announcement }
    end

    attr_reader :port, :project, :evaluator

    def initialize(port, root = Dir.pwd, binding = TOPLEVEL_BINDING.eval('binding'), port_file = true)
      @project = Project.new(root)
      @evaluator = Evaluator.new(binding, @project)
      @listener = TCPServer.new(HOST, port)
      @port = @listener.addr[1]
      @connections = []
      @pid = Process.pid
      write_port_file if port_file
      @on_fork = Forks.in_child do
        @listener.close
        @connections.each(&:abandon)
      end
      Thread.new { accept }.name = 'sodalite'
    end

    def announcement = "nREPL server started on port #{port} on host #{HOST} - nrepl://#{HOST}:#{port}"

    def stop
      Forks.forget(@on_fork)
      @listener.close
      @connections.dup.each(&:close)
      remove_port_file
    end

    private

    def accept
      loop do
        connection = Connection.new(@listener.accept, self)
        @connections << connection
        Thread.new do
          connection.serve
        ensure
          @connections.delete(connection)
        end
      rescue SystemCallError
        # Out of descriptors, or the client left before it was accepted.
        sleep 0.1
      end
    rescue IOError
      # `stop` closed the listener.
    end

    def write_port_file
      @port_file = File.join(@project.root, '.nrepl-port')
      return warn "#{@port_file} is another REPL's, so connect to port #{@port} by hand." if port_file_in_use?

      File.write(@port_file, @port.to_s)
      # Finalizers run after every `at_exit`, inside which Sinatra and Minitest do all their work.
      ObjectSpace.define_finalizer(Server, proc { remove_port_file })
    rescue SystemCallError => e
      warn "Sodalite cannot write #{@port_file}, so connect to port #{@port} by hand. #{e.message}"
    end

    def port_file_in_use?
      other = Integer(File.read(@port_file))
      other != @port && Socket.tcp(HOST, other, connect_timeout: 1) { true }
    rescue SystemCallError, ArgumentError, SocketError
      false
    end

    # Leaves the file alone in a forked child, or when another server has replaced it.
    def remove_port_file
      File.delete(@port_file) if @port_file && Process.pid == @pid && File.read(@port_file) == @port.to_s
    rescue SystemCallError
      # It is gone already.
    end
  end
end
