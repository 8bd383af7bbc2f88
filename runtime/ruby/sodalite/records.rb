# frozen_string_literal: true

# Reads Active Record's records and relations for a Page, without loading or changing them.

require_relative 'job'
require_relative 'reflect'

module Sodalite
  module Records
    # Stands for an attribute that the app filters.
    FILTERED = Object.new.freeze

    # The rows of a relation that is not loaded. Each page is one query, on a copy.
    class Rows
      attr_reader :relation, :origin

      # `unsaved` are the records that an association holds in memory, which come last. `origin` is
      # the program's own object.
      def initialize(relation, unsaved = [], origin = relation)
        @origin = origin
        @relation = relation
        @unsaved = unsaved
        @pool = relation.klass.connection_pool
        @worker = Worker.current if private_connection?
      end

      # Gives the records, and whether more follow. It asks for one more row, since a count can be slow.
      def fetch(offset, count)
        left = relation.limit_value && Integer(relation.limit_value) - offset
        wanted = [count + 1, left].compact.min
        skipped = relation.offset_value.to_i + offset
        page = relation.except(:lock).limit(wanted).offset(skipped.nonzero?)
        rows = wanted.positive? ? query { page.to_a } : []
        rows.size > count ? [rows.first(count), true] : [rows + @unsaved, false]
      end

      def sql = query { relation.clone.to_sql }

      def count
        scope = relation.except(:lock)
        # With these, `count` would count something other than rows.
        is_shaped = scope.select_values.any? || scope.group_values.any?
        query { (is_shaped ? scope.klass.base_class.unscoped.from(scope, 'counted') : scope).count(:all) } + @unsaved.size
      end

      private

      # Runs the block with a connection, which it gives back unless the thread had one already.
      def query(&block)
        work = -> { @pool.with_connection { block.call } }
        @worker ? @worker.call(&work) : work.call
      end

      # No other connection sees an open transaction, or a database in memory.
      def private_connection?
        connection = @pool.active_connection?
        connection.respond_to?(:transaction_open?) && (connection.transaction_open? || @pool.db_config.database == ':memory:')
      end
    end

    class << self
      def record?(value) = instance?(value, :Base)
      def relation?(value) = Rows === value || instance?(value, :Relation)

      # False for a model with an `inspect` of its own, which may be there to hide something.
      def plain?(record) = Reflect.name_of(Reflect.via(Kernel, :method, record, :inspect).owner).start_with?('ActiveRecord::')

      # By name. The model's own readers are not called.
      def attributes(record)
        return {} unless Reflect.via(Kernel, :instance_variable_get, record, :@attributes)

        filter = record.__send__(:inspection_filter)
        record.attribute_names.to_h do |name|
          value = record._read_attribute(name)
          shown = value.nil? ? value : filter.filter_param(name, value)
          [name, ::Delegator === shown && !shown.equal?(value) ? FILTERED : shown]
        end
      end

      # An Array if the relation is loaded, and otherwise its Rows.
      def rows(relation)
        return relation if Rows === relation
        return relation.loaded? ? relation.records : Rows.new(relation) unless proxy?(relation)

        association = relation.proxy_association
        association.loaded? ? association.target : Rows.new(association.scope, association.target.select(&:new_record?), relation)
      end

      def links(value)
        return %w[sql count] if relation?(value)

        errors = Reflect.via(Kernel, :instance_variable_get, value, :@errors)
        [*('attributes' unless plain?(value)), *('errors' if errors&.any?), *value.class.reflections.keys]
      end

      # What a link other than `attributes` leads to.
      def follow(value, link)
        return relation_link(value, link) if relation?(value)
        return value.errors.to_hash if link == 'errors' && !value.class.reflections.key?(link)

        reflection = value.class.reflections.fetch(link)
        own = value.association(reflection.name) if value.association_cached?(reflection.name)
        return own.target if own&.loaded? && !own.stale_target?

        # One of our own, so that the record's stays unloaded.
        association = reflection.association_class.new(value, reflection)
        return Rows.new(association.scope, own ? own.target.select(&:new_record?) : []) if reflection.collection?

        association.klass && (reflection.belongs_to? || value.persisted?) ? Rows.new(association.scope).fetch(0, 1).first.first : nil
      end

      private

      def instance?(value, name)
        base, = Reflect.constant(::ActiveRecord, name, inherit: false) if defined?(::ActiveRecord)
        base ? base === value : false
      end

      def proxy?(relation) = ::ActiveRecord::Associations::CollectionProxy === relation

      def relation_link(relation, link)
        rows = Rows === relation ? relation : Rows.new(proxy?(relation) ? relation.proxy_association.scope : relation)
        link == 'sql' ? rows.sql : rows.count
      end
    end
  end
end
