// Gathers the chunks of one message in a buffer that is used again for the next.

/** A buffer that has grown past this is let go after its message. */
const MAX_KEPT_BYTES = 256 * 1024;

export class ByteQueue {
  size = 0;
  private buffer = Buffer.alloc(0);

  add(bytes: Buffer): void {
    const size = this.size + bytes.length;
    if (size > this.buffer.length) {
      const larger = Buffer.allocUnsafeSlow(size * 2);
      this.buffer.copy(larger, 0, 0, this.size);
      this.buffer = larger;
    }
    this.buffer.set(bytes, this.size);
    this.size = size;
  }

  /** Empties the queue, and gives its bytes followed by `tail`. They last until the next `add`. */
  takeWith(tail: Buffer): Buffer {
    if (this.size === 0) return tail;
    this.add(tail);
    const bytes = this.buffer.subarray(0, this.size);
    this.size = 0;
    if (this.buffer.length > MAX_KEPT_BYTES) this.buffer = Buffer.alloc(0);
    return bytes;
  }
}
