// Counts how often Sodalite's own code asks the disk about a file.

const fs = require('node:fs');
const path = require('node:path');
const { ROOT } = require('../lib/paths');

const OWN_FOLDERS = ['dist', 'lib'].map((name) => path.join(ROOT, name) + path.sep);

const FUNCTIONS = [
  [fs, ['stat', 'statSync', 'lstatSync', 'existsSync', 'accessSync']],
  [fs.promises, ['stat', 'lstat', 'access', 'realpath']],
].flatMap(([owner, names]) => names.map((name) => ({ owner, name, original: owner[name] })));

async function countStatCalls(work) {
  let count = 0;
  for (const { owner, name, original } of FUNCTIONS) {
    owner[name] = (...args) => {
      const { stack } = new Error();
      if (OWN_FOLDERS.some((folder) => stack.includes(folder))) count++;
      return original(...args);
    };
  }
  try {
    await work();
    return count;
  } finally {
    for (const { owner, name, original } of FUNCTIONS) owner[name] = original;
  }
}

module.exports = { countStatCalls };
