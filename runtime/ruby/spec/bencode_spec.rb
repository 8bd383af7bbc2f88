# frozen_string_literal: true

# Tests the bencode encoder and decoder.

require 'minitest/autorun'
require 'stringio'
require_relative '../sodalite/bencode'

describe Sodalite::Bencode do
  def read(bytes) = Sodalite::Bencode.read(StringIO.new(bytes.b))

  it 'counts bytes, sorts keys and leaves nil out' do
    assert_equal 'd1:al2:éi-1ee1:b0:e'.b, Sodalite::Bencode.encode(b: '', c: nil, a: ['é', -1])
  end

  it 'reads what it writes' do
    message = { 'code' => 'żółw🐢', 'items' => [[], {}, 0, 2**62] }
    assert_equal message, read(Sodalite::Bencode.encode(message))
  end

  it 'tells the end of the stream from a message that is cut short' do
    assert_nil read('')
    %w[d d2:op 5:ab i1].each { |bytes| assert_raises(EOFError, Sodalite::Bencode::Error) { read(bytes) } }
  end

  it 'refuses other protocols, and messages past its limits' do
    { 'GET /' => /not bencode/, 'iXe' => /not a number/, '999999999:' => /64 MB/, 'l' * 200 => /nested/ }.each do |bytes, cause|
      assert_match cause, assert_raises(Sodalite::Bencode::Error) { read(bytes) }.message
    end
  end
end
