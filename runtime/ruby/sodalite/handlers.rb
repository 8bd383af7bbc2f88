# frozen_string_literal: true

# Makes a route, a filter or a task that is evaluated again replace the earlier one.

require_relative 'sinatra'

module Sodalite
  # Sinatra and Rake append each block to a list. The old route would go on answering, and a filter
  # or a task would run both blocks.
  class Handlers
    # `first_wins` when only the first that fits is run. `plain` when that one always fits.
    Handler = Struct.new(:entry, :name, :file, :line, :first_wins, :plain)

    # Notes what the lists hold before an evaluation.
    def initialize(project)
      @project = project
      @before = {}.compare_by_identity
      lists.each { |_, list| @before[list] = list.size }
    end

    # `whole_file` is the file that was loaded, if one was. Gives what to tell the user, or nil.
    def replace_earlier(whole_file)
      notes = lists.flat_map do |kind, list|
        count = @before.fetch(list, 0)
        next [] unless count.positive? && list.size > count

        handlers = list.map { |entry| handler(kind, entry) }
        old = handlers.take(count).group_by(&:name)
        handlers.drop(count).group_by(&:name).flat_map do |name, added|
          # Sinatra adds a HEAD route with each GET.
          settle(list, old.fetch(name, []), added, whole_file).then { |said| kind == 'HEAD' ? [] : said }
        end
      end.uniq
      notes.size > 2 ? "#{notes.first(2).join(', ')} and #{notes.size - 2} more" : (notes.join(', ') unless notes.empty?)
    rescue StandardError => e
      # Another version of the library may keep its lists differently, which must not cost the result.
      "the earlier handlers may still run (#{e.class})"
    end

    private

    def lists
      rake = ::Rake.instance_variable_get(:@application) if defined?(::Rake::Task)
      [*Sinatra.lists, *rake&.tasks&.map { |task| [task, task.actions] }]
    end

    def handler(kind, entry)
      block = Proc === entry ? entry : Sinatra.block_of(entry)
      file, line = block&.source_location
      file &&= @project.real(file)
      return Handler.new(entry, "task #{kind.name}", file, line, false, false) if Proc === entry

      pattern, conditions = entry
      return Handler.new(entry, "#{kind} filter #{pattern}".delete_suffix(' .*'), file, line, false, false) if Symbol === kind

      Handler.new(entry, "#{kind} #{pattern}", file, line, true, conditions.empty? && !passes?(block))
    end

    def passes?(block)
      RubyVM::InstructionSequence.of(block)&.disasm&.match?(/\bmid:pass\b/)
    end

    def settle(list, old, added, whole_file)
      reloaded = whole_file ? old.select { |one| one.file == @project.real(whole_file) } : []
      pairs = added.map { |new| [new, old.delete_at(old.index(reloaded.shift || earlier(old, new)) || old.size)] }
      pairs.each { |new, earlier| swap(list, earlier.entry, new.entry) if earlier }
      reloaded.each { |gone| remove(list, old.delete(gone).entry) }
      pairs.filter_map do |new, earlier|
        next ("replaced #{new.name}" unless whole_file) if earlier
        next if old.empty?

        new.first_wins ? "an earlier #{new.name} is tried first" : "an earlier #{new.name} runs too"
      end
    end

    # The one on the same line, or else one that would hide the new route, or a task's only block.
    def earlier(old, new)
      neighbours = old.select { |one| one.file == new.file }
      neighbours.find { |one| one.line == new.line } ||
        (old.find(&:plain) if new.plain) ||
        (neighbours.first if Proc === new.entry && neighbours.size == 1)
    end

    # The new entry takes the earlier one's place, since the order decides which route answers.
    def swap(list, earlier, new)
      remove(list, new)
      list[list.index { |entry| entry.equal?(earlier) }] = new
    end

    def remove(list, entry) = list.delete_at(list.rindex { |other| other.equal?(entry) })
  end
end
