# frozen_string_literal: true

# Tests the server through a real nREPL connection.

require 'minitest/autorun'
require 'tmpdir'
require_relative '../server'

describe 'the server, to an ordinary nREPL client' do
  before do
    @root = Dir.mktmpdir
    @server = Sodalite::Server.start(root: @root)
    @socket = TCPSocket.new(Sodalite::Server::HOST, @server.port).binmode
  end

  after do
    @socket.close
    @server.stop
    FileUtils.remove_entry(@root)
  end

  def post(request) = @socket.write(Sodalite::Bencode.encode(request))

  def replies_until(status, id = nil)
    replies = []
    replies << Sodalite::Bencode.read(@socket) until replies.last&.then { _1['status']&.include?(status) && [nil, _1['id']].include?(id) }
    replies
  end

  def ask(request)
    post(request)
    replies_until('done').reduce { |merged, reply| merged.merge(reply) { |key, a, b| %w[status out err].include?(key) ? a + b : b } }
  end

  it 'listens on loopback, and has a port file for as long as it runs' do
    assert_equal '127.0.0.1', @socket.remote_address.ip_address
    assert_equal @server.port.to_s, File.read("#{@root}/.nrepl-port")
    @server.stop
    assert_empty Dir.children(@root)
  end

  it "leaves another server's port file" do
    File.write("#{@root}/.nrepl-port", '1')
    @server.stop
    assert_equal '1', File.read("#{@root}/.nrepl-port")
  end

  it 'describes itself' do
    reply = ask(op: 'describe', id: '1')
    assert_equal ['1', RUBY_VERSION], [reply['id'], reply.dig('versions', 'ruby', 'version-string')]
    assert_empty %w[eval clone interrupt load-file] - reply['ops'].keys
  end

  it 'evaluates in a session, until that is closed' do
    session = ask(op: 'clone')['new-session']
    reply = ask(op: 'eval', session: session, code: 'puts "é"; [__FILE__, __LINE__]', file: 'a.rb', line: 7)
    assert_equal [session, "é\n", '["a.rb", 7]'], reply.values_at('session', 'out', 'value')
    assert_equal [session], ask(op: 'ls-sessions')['sessions']
    ask(op: 'close', session: session)
    assert_includes ask(op: 'eval', session: session, code: '1')['status'], 'unknown-session'
  end

  it 'loads a file' do
    assert_equal '"/a/b.rb"', ask(op: 'load-file', file: "1\n__FILE__", 'file-path': '/a/b.rb')['value']
  end

  it "reports an exception without the server's frames" do
    reply = ask(op: 'eval', code: 'raise KeyError, "no"', file: "#{@root}/a.rb")
    assert_equal ['KeyError', %w[eval-error done]], reply.values_at('ex', 'status')
    assert_match %r{\Ano \(KeyError\)\n\tfrom .*/a\.rb:1:}, reply['err']
    refute_match(/evaluator\.rb/, reply['err'])
  end

  it 'asks for input' do
    post(op: 'eval', id: 'reads', code: '$stdin.gets(chomp: true)')
    replies_until('need-input')
    post(op: 'stdin', stdin: "kit\n")
    assert_equal ['"kit"'], replies_until('done', 'reads').filter_map { _1['value'] }
  end

  it 'interrupts, and runs ensure clauses' do
    assert_includes ask(op: 'interrupt')['status'], 'session-idle'
    post(op: 'eval', id: 'waits', code: 'begin; $stdin.gets; ensure; puts "cleaned"; end')
    replies_until('need-input')
    post(op: 'interrupt', 'interrupt-id': 'waits')
    assert_equal ["cleaned\n"], replies_until('interrupted', 'waits').filter_map { _1['out'] }
  end

  it 'goes on after code ends its own thread' do
    ask(op: 'eval', code: 'Thread.exit')
    assert_equal '2', ask(op: 'eval', code: '1 + 1')['value']
  end

  it 'says what is wrong with a request, and goes on' do
    assert_includes ask(op: 'dance')['status'], 'unknown-op'
    assert_includes ask(op: 'eval', code: 1)['status'], 'no-code'
    assert_includes ask(op: 'sodalite/call', request: '{')['status'], 'error'
    assert_equal '1', ask(op: 'eval', code: '1')['value']
  end

  it 'hangs up on what is not bencode' do
    @socket.write('?')
    assert_match(/not bencode/, replies_until('done').first['err'])
    assert_nil @socket.read(1)
  end
end
