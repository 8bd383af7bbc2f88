// Reads one entry of a jar or a zip file. The JDK's src.zip has 50 MB and 15,000 entries, so this
// reads only the directory and that entry, and inflates it off the editor's thread.

import fs, { type FileHandle } from 'node:fs/promises';
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { messageOf, UserError } from '../../model/errors';

const END_SIGNATURE = Buffer.from('PK\x05\x06', 'latin1');
const ENTRY_SIGNATURE = 0x02014b50;
const SIZES = { end: 22, maxComment: 0xffff, directoryEntry: 46, localHeader: 30 };
const STORED = 0;

async function bytesAt(file: FileHandle, position: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, position);
  return buffer.subarray(0, bytesRead);
}

/** Undefined when the directory does not stand where a plain zip file has it. */
async function directoryOf(file: FileHandle): Promise<Buffer | undefined> {
  const { size } = await file.stat();
  const length = Math.min(size, SIZES.end + SIZES.maxComment);
  const tail = await bytesAt(file, size - length, length);
  const end = tail.lastIndexOf(END_SIGNATURE, -SIZES.end);
  if (end < 0) return undefined;
  const [bytes, start] = [tail.readUInt32LE(end + 12), tail.readUInt32LE(end + 16)];
  return start + bytes === size - length + end ? bytesAt(file, start, bytes) : undefined;
}

/** An entry's record in the directory. Its name may also be the end of another's. */
function recordOf(directory: Buffer, entry: string): Buffer | undefined {
  const name = Buffer.from(entry);
  let at = directory.indexOf(name, SIZES.directoryEntry);
  for (; at >= 0; at = directory.indexOf(name, at + 1)) {
    const record = directory.subarray(at - SIZES.directoryEntry, at);
    if (record.readUInt32LE(0) === ENTRY_SIGNATURE && record.readUInt16LE(28) === name.length)
      return record;
  }
  return undefined;
}

async function contentsOf(file: FileHandle, record: Buffer): Promise<Buffer> {
  const position = record.readUInt32LE(42);
  const header = await bytesAt(file, position, SIZES.localHeader);
  const start = position + SIZES.localHeader + header.readUInt16LE(26) + header.readUInt16LE(28);
  const packed = await bytesAt(file, start, record.readUInt32LE(20));
  return record.readUInt16LE(10) === STORED ? packed : promisify(zlib.inflateRaw)(packed);
}

/** Undefined when the archive has no such entry. */
export async function readArchiveEntry(
  archive: string,
  entry: string,
): Promise<Uint8Array | undefined> {
  const file = await fs.open(archive);
  try {
    const directory = await directoryOf(file);
    if (directory) {
      const record = recordOf(directory, entry);
      return record && (await contentsOf(file, record));
    }
    // Zip64, as a very large uberjar has.
    const { unzipSync } = await import('fflate');
    return unzipSync(await fs.readFile(archive), { filter: ({ name }) => name === entry })[entry];
  } catch (error) {
    throw new UserError(`${archive} is not a readable jar or zip file.`, messageOf(error));
  } finally {
    await file.close();
  }
}
