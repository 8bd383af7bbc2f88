# frozen_string_literal: true

# Tests watch points and tracing.

require 'minitest/autorun'
require 'tmpdir'
require 'weakref'
require_relative '../server'

describe Sodalite::Watches do
  before do
    @root = File.realpath(Dir.mktmpdir)
    @reports = {}
    @watches = Sodalite::Watches.new(Sodalite::Project.new(@root), Sodalite::Values.new(binding)) do |_topic, reports|
      reports&.each { |report| @reports[report.dig(:method, :name)] = report }
    end
    @watches.configure(tracing: true, calls: 3, traces: 4)
    @subject = Object.new
    @subject.instance_eval(<<~RUBY, "#{@root}/subject.rb", 1)
      def outer(n)
        later = inner(n)
      end
      def inner(m) = m
      def fails = raise('no')
    RUBY
  end

  after do
    @watches.close
    FileUtils.remove_entry(@root)
  end

  def id_of(name) = @watches.report.then { @reports.fetch(name)[:id] }

  it 'keeps the last calls, with the locals that they had at their end' do
    5.times { @subject.outer(_1) }
    assert_equal [5, 4, 3], @watches.calls(id: id_of('outer')).map { _1[:number] }
    call, note = @watches.scope(id_of('outer'))
    assert_equal [[4, 4], 'call 5 of 5'], [call.binding.eval('[n, later]'), note]
  end

  it 'traces the last calls with their depth, which an exception does not upset' do
    assert_raises(RuntimeError) { @subject.fails }
    2.times { @subject.outer(1) }
    assert_equal [[1, 0], [4, 1], [1, 0], [4, 1]], @watches.trace.map { _1.values_at(:line, :depth) }
  end

  it 'sees a call from a signal handler' do
    skip unless Signal.list.key?('USR2')
    done = Queue.new
    before = trap('USR2') { done << @subject.inner(7) }
    Process.kill('USR2', Process.pid)
    assert_equal [7, 7], [done.pop, @watches.scope(id_of('inner')).first.binding.eval('m')]
  ensure
    trap('USR2', before) if before
  end

  it 'frees the values of a watch point that is discarded' do
    # On a thread of its own, whose stack the collector will not find them on.
    weak = Thread.new { Array.new(3) { WeakRef.new(@subject.inner(Object.new)) } }.value
    GC.start
    assert weak.all?(&:weakref_alive?)
    @watches.discard(id: id_of('inner'))
    GC.start
    refute weak.all?(&:weakref_alive?)
  end

  it 'sees nothing once it is closed' do
    @watches.add(id: 'a', calls: 3)
    @watches.close
    @subject.outer(1)
    Sodalite.watch('a', binding)
    assert_equal [[], nil], [@watches.trace, @watches.scope('a')]
  end
end
