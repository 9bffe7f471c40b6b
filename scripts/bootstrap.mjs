// `node scripts/bootstrap.mjs NAME` installs the npm packages if any is missing, then runs scripts/NAME.ts.
// It is the first thing to run in a fresh clone, so it is plain JavaScript and needs nothing but Node.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Install Node 20.19 or later. This is Node ${process.versions.node}.`);
  process.exit(1);
}

const root = join(import.meta.dirname, '..');
const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), 'utf8'));

function isInstalled([folder, { version, optional }]) {
  if (folder === '' || optional) return true;
  return existsSync(join(root, folder, 'package.json')) && readJson(folder, 'package.json').version === version;
}

if (!Object.entries(readJson('package-lock.json').packages).every(isInstalled)) {
  console.log('Installing npm packages...');
  const verb = existsSync(join(root, 'node_modules')) ? 'install' : 'ci';
  // No package needs its install script: the native ones ship prebuilt. The npm that runs this passes its own flags on.
  const { status } = spawnSync(`npm ${verb} --ignore-scripts --include=dev --no-global --no-dry-run`, {
    cwd: root,
    shell: true,
    stdio: 'inherit',
  });
  if (status !== 0) process.exit(1);
}

const [name, ...args] = process.argv.slice(2);
const require = createRequire(import.meta.url);
process.chdir(root);
require('tsx/cjs');
const { SetupError } = require('./support/processes.ts');
try {
  process.exitCode = await require(`./${name}.ts`).main(args);
} catch (error) {
  console.error(error instanceof SetupError ? error.message : error);
  process.exit(1);
}
