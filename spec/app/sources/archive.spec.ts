import assert from 'node:assert/strict';
import path from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { readArchiveEntry } from '../../../lib/app/sources/archive';
import { makeFolder } from '../../support/files';

describe('reading an entry of an archive', () => {
  const zip = zipSync({
    'x/a/é.clj': strToU8('longer name'),
    'a/é.clj.bak': strToU8('longer ending'),
    'a/é.clj': strToU8('packed '.repeat(50)),
    stored: [strToU8('as it is'), { level: 0 }],
  });
  const read = async (bytes, entry) => {
    const found = await readArchiveEntry(path.join(makeFolder({ jar: bytes }), 'jar'), entry);
    return found && Buffer.from(found).toString();
  };

  it('finds it by its whole name, packed or not', async () => {
    assert.equal(await read(zip, 'a/é.clj'), 'packed '.repeat(50));
    assert.equal(await read(zip, 'stored'), 'as it is');
    assert.equal(await read(zip, 'é.clj'), undefined);
  });

  it('names a file that is no archive', async () => {
    await assert.rejects(read('plain text', 'a'), /jar is not a readable jar or zip file/);
    await assert.rejects(read(zip.subarray(0, 100), 'a'), /not a readable/);
  });
});
