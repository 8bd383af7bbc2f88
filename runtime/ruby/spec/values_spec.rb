# frozen_string_literal: true

# Tests paging and holding values.

require 'minitest/autorun'
require_relative '../sodalite/values'

describe Sodalite::Values do
  let(:values) { Sodalite::Values.new(binding) }

  def nodes_in(node) = 1 + node.fetch(:children, []).sum { nodes_in(_1) }

  it 'bounds a page, however wide or deep the value' do
    wide = 8.times.reduce(1) { |inner, _| [inner] * 100 }
    deep = 10_000.times.reduce([]) { |inner, _| [inner] }
    assert_operator nodes_in(values.hold(wide)[:root]), :<, 6000
    assert_equal 17, nodes_in(values.hold(deep)[:root])
  end

  it 'shows a shared object twice, and only a true cycle as one' do
    shared = [1]
    ring = [shared, shared]
    assert_equal %i[vector vector cycle], values.hold(ring << ring)[:root][:children].map { _1[:kind] }
  end

  it "names a collection's own class, and calls none of its overrides" do
    list = Class.new(Array) { %i[size slice each inspect].each { |name| define_method(name) { |*| raise } } }
    root = values.hold(list[7])[:root]
    assert_equal ['(anonymous class)', [{ kind: :number, text: '7' }]], root.values_at(:tag, :children)
  end

  it 'lets go of what is released, and of the oldest holds' do
    first = values.hold([1])[:hold]
    assert_equal 0, values.release(holds: [first])
    oldest = values.hold([2])[:hold]
    Sodalite::Values::MAX_HOLDS.times { values.hold([]) }
    assert_match(/expired/, assert_raises(KeyError) { values.whole(hold: oldest, id: 0) }.message)
  end

  it 'defines only what is a name' do
    assert_raises(ArgumentError) { values.define(hold: values.hold([1])[:hold], id: 0, name: '$a; raise') }
  end
end
