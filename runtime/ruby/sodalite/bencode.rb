# frozen_string_literal: true

# Encodes and decodes bencode, nREPL's wire format.

module Sodalite
  # Lengths count bytes, and text is UTF-8.
  module Bencode
    class Error < StandardError; end

    MAX_BYTES = 64 * 1024 * 1024
    MAX_DEPTH = 100

    class << self
      # Entries whose value is nil are left out.
      def encode(data)
        case data
        when Integer then "i#{data}e".b
        when Array then "l#{data.map { |item| encode(item) }.join}e".b
        when Hash then "d#{data.compact.sort_by { |key, _| key.to_s }.flatten(1).map { |part| encode(part) }.join}e".b
        else "#{data.to_s.bytesize}:".b << data.to_s.b
        end
      end

      # The next message, or nil at the end of the stream.
      def read(io)
        first = io.read(1)
        first && value(io, first, 0)
      end

      private

      def value(io, first, depth)
        raise Error, "The message is nested more than #{MAX_DEPTH} deep." if depth > MAX_DEPTH

        case first
        when 'i' then number(io, '', 'e')
        when 'l' then items(io, depth)
        when 'd' then items(io, depth).each_slice(2).to_h { |key, item| [key, item] }
        when /\d/ then string(io, number(io, first, ':'))
        else raise Error, "This is not bencode: #{first.inspect}."
        end
      end

      def items(io, depth)
        found = []
        until (first = bytes(io, 1)) == 'e'
          found << value(io, first, depth + 1)
        end
        found
      end

      def number(io, start, stop)
        text = start + (io.gets(stop, 21) or raise EOFError)
        raise Error, "This is not a number: #{text.inspect}." unless text.b.match?(/\A-?\d+#{stop}\z/)

        text.to_i
      end

      def string(io, length)
        raise Error, "The message is larger than #{MAX_BYTES >> 20} MB." if length > MAX_BYTES

        bytes(io, length).force_encoding(Encoding::UTF_8)
      end

      def bytes(io, length)
        read = io.read(length)
        read&.bytesize == length ? read : raise(EOFError)
      end
    end
  end
end
