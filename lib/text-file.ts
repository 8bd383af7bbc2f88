// Reads a user's text file in whichever Unicode encoding it has.

import fs from 'node:fs/promises';
import { UserError } from './model/errors';

function encodingOf(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  // Without a byte-order mark, UTF-16 shows in the zero half of a first, ASCII character.
  if (first !== 0 && second === 0) return 'utf-16le';
  return first === 0 && second ? 'utf-16be' : 'utf-8';
}

/** The text of a user's file, without its byte-order mark. `name` is for the message. */
export function decodeText(bytes: Uint8Array, name: string): string {
  const encoding = encodingOf(bytes);
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lossy = new TextDecoder(encoding).decode(bytes);
    const line = lossy.slice(0, lossy.indexOf('\ufffd')).split('\n').length;
    throw new UserError(
      `${name} is not valid ${encoding.toUpperCase()} at line ${line}. Save it as UTF-8.`,
    );
  }
  if (text.includes('\0'))
    throw new UserError(`${name} is not UTF-8 or UTF-16 text. Save it as UTF-8.`);
  // Lines that end in a lone carriage return, as some exports do, would all count as one.
  return text.includes('\n') ? text : text.replaceAll('\r', '\n');
}

/** Undefined when there is no such file. */
export async function readTextFile(file: string): Promise<string | undefined> {
  try {
    return decodeText(await fs.readFile(file), file);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR' || code === 'EISDIR') return undefined;
    throw code ? new UserError(`Cannot read ${file} (${code}).`) : error;
  }
}

export async function isFile(file: string): Promise<boolean> {
  return (await fs.stat(file).catch(() => undefined))?.isFile() ?? false;
}
