// Where the package is installed.

import path from 'node:path';

/** This file is one folder below the root, as a source in lib/ and compiled in dist/. */
export const PACKAGE_ROOT = path.resolve(__dirname, '..');
