# frozen_string_literal: true

# Notices when the program forks, as Puma and Unicorn do for their workers.

module Sodalite
  # A child has a copy of the server but none of its threads, so its calls reach no editor.
  module Forks
    # How forking servers title their workers.
    WORKER = /\A(?:puma: cluster worker|unicorn\w* worker|pitchfork .*worker)/

    @children = []
    @on_fork = []

    class << self
      # The block runs in each child.
      def in_child(&block)
        Process.singleton_class.prepend(self)
        @on_fork << block
        block
      end

      def forget(block) = @on_fork.delete(block)

      # What to tell the user about the calls that this process cannot see. Nil when it sees all.
      def note
        return 'calls in the other worker processes are not seen' if WORKER.match?($PROGRAM_NAME)

        count = @children.select! { |pid| running?(pid) }.then { @children.size }
        "calls in #{count == 1 ? 'its forked process' : "its #{count} forked processes"} are not seen" if count.positive?
      end

      def forked(pid)
        return @children << pid if pid.positive?

        @children.clear
        @on_fork.slice!(0..).each(&:call)
      end

      private

      def running?(pid)
        Process.kill(0, pid)
      rescue SystemCallError
        false
      end
    end

    def _fork = super.tap { |pid| Forks.forked(pid) }
  end
end
