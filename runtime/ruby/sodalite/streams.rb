# frozen_string_literal: true

# Redirects the standard streams of evaluated code to the client that sent it.

require_relative 'reflect'

module Sodalite
  # The threads of one client, and where their output goes. A new thread joins the group of the
  # one that made it, so what it prints arrives even after its evaluation is over.
  class Terminal < ThreadGroup
    BATCH_BYTES = 16_384
    # A larger message would freeze the editor.
    MESSAGE_BYTES = 65_536
    DELAY = 0.005

    # Nil on the app's own threads, in a forked child, and once the client has gone.
    def self.current
      group = Thread.current.group
      group if group.is_a?(Terminal) && group.open?
    end

    # Called when the code waits for a line.
    attr_writer :on_input

    # The block takes a stream's name and some text.
    def initialize(&deliver)
      super()
      @deliver = deliver
      @pid = Process.pid
      @lock = Mutex.new
      @unsent = String.new
      @unread = +''
      @input = Queue.new
      @due = Queue.new
      Thread.new { flush while @due.pop && sleep(DELAY) }
    end

    def open? = !@due.closed? && @pid == Process.pid

    def close
      @due.close
      @input.close
    end

    # Output is gathered into few, large messages.
    def write(stream, text)
      exclusively do
        send_unsent unless stream == @stream
        @stream = stream
        @due << true if @unsent.empty? && !@due.closed?
        @unsent << (text.encoding.ascii_compatible? && text.encoding != Encoding::ISO_8859_1 ? text : Reflect.utf8(text)).b
        send_unsent if @unsent.bytesize >= BATCH_BYTES
      end
    end

    def flush
      exclusively { send_unsent }
    end

    # Empty text is the end of the input.
    def supply(text)
      @input << text
    end

    def read_line
      until @unread.include?("\n")
        flush
        @on_input&.call if @input.empty?
        text = @input.pop
        break if text.nil? || text.empty?

        @unread << text
      end
      @unread.slice!(/\A.*\n?/) unless @unread.empty?
    end

    private

    def exclusively(&work)
      Thread.handle_interrupt(Object => :never) { @lock.synchronize(&work) }
    end

    def send_unsent
      text = Reflect.utf8(@unsent)
      @unsent.clear
      from = 0
      while from < text.bytesize
        to = from + MESSAGE_BYTES
        # A byte that starts with the bits 10 is in the middle of a character.
        to -= 1 while text.getbyte(to)&.>>(6) == 2
        @deliver.call(@stream, text.byteslice(from...to))
        from = to
      end
    end
  end

  # Diverts the standard streams for a Terminal's threads, and leaves them be for all others.
  module Streams
    def self.diversion(stream)
      Module.new do
        define_method(:write) do |*parts|
          terminal = Terminal.current or next super(*parts)
          parts.sum { |part| part.to_s.tap { |text| terminal.write(stream, text) }.bytesize }
        end
      end
    end

    OUT = diversion(:out)
    ERR = diversion(:err)

    # Asks the client for lines.
    module Reading
      def gets(*arguments, **options)
        terminal = Terminal.current or return super
        line = terminal.read_line
        options[:chomp] ? line&.chomp : line
      end

      def readline(*arguments, **options)
        Terminal.current ? gets(**options) || raise(EOFError, 'end of file reached') : super
      end
    end

    # Kernel#gets reads a real IO without calling its methods, so $stdin must be something else.
    class Input
      def method_missing(name, ...) = STDIN.public_send(name, ...)
      def respond_to_missing?(name, _private) = STDIN.respond_to?(name)
    end

    # The objects themselves are changed, because loggers hold on to them. `reopen` undoes that,
    # so this is done before each evaluation.
    def self.divert
      # Warnings bypass the methods of the original $stderr.
      $stderr = STDERR.dup.tap { |copy| copy.sync = true } if $stderr.equal?(STDERR)
      $stdin = Input.new if $stdin.equal?(STDIN)
      [[STDOUT, OUT], [$stdout, OUT], [STDERR, ERR], [$stderr, ERR], [STDIN, Reading]].each do |io, diversion|
        io.extend(diversion) if io.is_a?(IO) && !io.is_a?(diversion)
      end
    end
  end
end
