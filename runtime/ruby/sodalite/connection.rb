# frozen_string_literal: true

# Reads nREPL requests from one socket and dispatches their ops.

require 'json'
require_relative 'bencode'
require_relative 'client'
require_relative 'session'

module Sodalite
  class Connection
    OPS = {
      'describe' => :describe,
      'clone' => :clone_session,
      'close' => :close_session,
      'ls-sessions' => :list_sessions,
      'eval' => :evaluate,
      'load-file' => :load_file,
      'interrupt' => :interrupt,
      'stdin' => :supply_input,
      # Sodalite's own ops. Each has JSON in `request`, and is answered with frames: see Client.
      'sodalite/evaluate' => :evaluate_for_editor,
      'sodalite/call' => :call_for_editor
    }.freeze

    # A request that cannot be served. Its message is the status that says why.
    class Refusal < StandardError; end

    def initialize(socket, server)
      @socket = socket.binmode
      @server = server
      @lock = Mutex.new
      @sessions = {}
    end

    def serve
      @socket.setsockopt(Socket::IPPROTO_TCP, Socket::TCP_NODELAY, true)
      while (request = Bencode.read(@socket))
        raise Bencode::Error, 'A request must be a dictionary.' unless request.is_a?(Hash)

        handle(request)
      end
    rescue Bencode::Error => e
      transmit(err: "#{e.message}\n", status: %w[error done])
    rescue IOError, SystemCallError
      # The client has gone.
    ensure
      close
      @sessions.each_value(&:close)
      @client&.close
    end

    def close
      @socket.close
    end

    # In a forked child, whose copy of the socket would keep the connection open after we end.
    def abandon
      close
      @client&.abandon
    end

    def reply(request, fields)
      transmit(id: request['id'], session: request['session'], **fields)
    end

    private

    # An interrupt must not leave half a message on the wire.
    def transmit(message)
      bytes = Bencode.encode(message)
      Thread.handle_interrupt(Object => :never) { @lock.synchronize { @socket.write(bytes) } }
    rescue IOError, SystemCallError
      # The socket is closed, which `serve` detects and handles.
    end

    def handle(request)
      __send__(OPS.fetch(request['op']) { raise Refusal, 'unknown-op' }, request)
    rescue Refusal => e
      reply(request, status: [e.message, 'error', 'done'])
    rescue StandardError => e
      reply(request, err: "#{e.message}\n", status: %w[error done])
    end

    def done(request, fields = {})
      reply(request, status: %w[done], **fields)
    end

    def text(request, field)
      request[field].is_a?(String) ? request[field] : raise(Refusal, "no-#{field}")
    end

    # Requests that name no session share one.
    def session(request)
      id = request['session']
      id ? @sessions.fetch(id) { raise Refusal, 'unknown-session' } : @sessions[nil] ||= Session.new(self, @server)
    end

    def describe(request)
      done(request, ops: OPS.transform_values { {} }, versions: { ruby: { 'version-string': RUBY_VERSION } })
    end

    def clone_session(request)
      id = Random.urandom(16).unpack1('H*')
      @sessions[id] = Session.new(self, @server)
      done(request, 'new-session': id)
    end

    def close_session(request)
      session(request).close
      @sessions.delete(request['session'])
      reply(request, status: %w[session-closed done])
    end

    def list_sessions(request)
      done(request, sessions: @sessions.keys.compact)
    end

    def evaluate(request)
      session(request).evaluate(request, text(request, 'code'), request['file'], request['line'])
    end

    def load_file(request)
      session(request).evaluate(request, text(request, 'file'), request['file-path'], 1)
    end

    def interrupt(request)
      target = session(request)
      Thread.new { reply(request, status: [*target.interrupt(request['interrupt-id']), 'done']) }
    end

    def supply_input(request)
      session(request).supply(text(request, 'stdin'))
      done(request)
    end

    def client
      @client ||= Client.new(@server) { |frame| transmit('sodalite/frame': JSON.generate(frame, max_nesting: false)) }
    end

    def evaluate_for_editor(request)
      client.evaluate(**JSON.parse(text(request, 'request'), symbolize_names: true))
      done(request)
    end

    def call_for_editor(request)
      client.call(**JSON.parse(text(request, 'request'), symbolize_names: true))
      done(request)
    end
  end
end
