// Compiles lib/ to dist/, file by file, so that each module loads only when it is first needed.

const fs = require('node:fs');
const path = require('node:path');
const esbuild = require('esbuild');
const { notices } = require('./lib/notices');
const { ROOT, filesBelow, writeIfChanged } = require('./lib/paths');
const { TARGET, buildLibrary, isLibrary, vendorFile } = require('./lib/vendor');

const LIB = path.join(ROOT, 'lib');
const DIST = path.join(ROOT, 'dist');

const FEATURE_LIST = path.join(LIB, 'features/index.ts');

/** The features' command rows go into the list's own file, so that activation reads one, not twenty. */
function isCommandRows(file) {
  return /^(features\/[^/]+|ext)\/commands\.ts$/.test(relativePath(LIB, file));
}

function relativePath(from, to) {
  return path.relative(from, to).replaceAll('\\', '/');
}

/** Leaves every other import in place, pointing those of libraries at dist/vendor. */
function linkImports(libraries) {
  return {
    name: 'link-imports',
    setup(build) {
      build.onResolve({ filter: /./ }, ({ path: specifier, kind, importer, resolveDir }) => {
        if (kind === 'entry-point') return undefined;
        const isOwn = specifier.startsWith('.');
        if (!isOwn && !isLibrary(specifier)) return { path: specifier, external: true };
        const source = path.resolve(resolveDir, specifier);
        if (isOwn && isCommandRows(`${source}.ts`)) return undefined;
        if (!isOwn) libraries.add(specifier);
        const inDist = (file) => path.join(DIST, path.relative(LIB, file));
        const from = path.dirname(inDist(isCommandRows(importer) ? FEATURE_LIST : importer));
        const target = isOwn ? inDist(source) : vendorFile(specifier);
        return { path: `./${relativePath(from, target)}`, external: true };
      });
    },
  };
}

async function build() {
  const libraries = new Set();
  const { outputFiles } = await esbuild.build({
    ...TARGET,
    entryPoints: filesBelow(LIB, '.ts').filter(
      (file) => !file.endsWith('.d.ts') && !isCommandRows(file),
    ),
    outbase: LIB,
    outdir: DIST,
    bundle: true,
    write: false,
    supported: { 'dynamic-import': false },
    plugins: [linkImports(libraries)],
  });
  for (const file of outputFiles) writeIfChanged(file.path, file.contents);

  const built = [...libraries].map(buildLibrary);
  writeIfChanged(path.join(DIST, 'NOTICES.txt'), notices(built.flatMap(({ inputs }) => inputs)));

  const current = new Set([
    ...outputFiles.map((file) => file.path),
    ...built.flatMap(({ outputs }) => outputs),
  ]);
  for (const file of filesBelow(DIST, '.js'))
    if (!current.has(file)) fs.rmSync(file, { force: true });
}

build().catch((error) => {
  // esbuild has printed its own errors.
  if (!error.errors) console.error(error);
  process.exitCode = 1;
});
