// Types for the parts of Pulsar's API that @types/atom leaves out.

import type { DisplayMarker, RangeCompatible } from 'atom';

declare module 'atom' {
  interface TextEditor {
    destroy(): void;
    markBufferRange(
      range: RangeCompatible,
      properties: { invalidate: string; exclusive: boolean },
    ): DisplayMarker;
  }
  interface KeymapManager {
    keystrokeForKeyboardEvent(event: KeyboardEvent): string;
  }
  interface AtomEnvironment {
    getUserInitScriptPath(): string;
  }
  interface CommandEvent {
    /** The key press or click that caused the command. */
    originalEvent?: Event;
  }
}
