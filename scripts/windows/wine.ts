// Sets up Node for Windows under Wine, from Debian, conda-forge and npm. Each part is made once, in the cache folder.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { removeTree } from '../../host/files/disk';
import { cacheFolder } from '../support/cache-folder';
import { findProgram, npm, root, run, runOrFail, SetupError } from '../support/processes';
import { requireSystemPackages } from '../support/system-packages';

const NODE_VERSION = '22.22.2';
/** Every temporary folder is under the user's own, so each test meets these characters and the space. */
const USER = '山田 太郎';
/** What vitest and tsx load on Windows. */
const NATIVE_PACKAGES = ['@rolldown/binding-win32-x64-msvc', '@esbuild/win32-x64'];

export interface Wine {
  readonly prefix: string;
  /** The user's folder, as Linux sees it. */
  readonly home: string;
  /** Runs Node for Windows in the checkout, and shows its output. */
  node(args: readonly string[], env: NodeJS.ProcessEnv): Promise<boolean>;
}

/** Wine shows the whole of Linux as drive Z. */
export const onDriveZ = (path: string) => `Z:${path.replaceAll('/', '\\')}`;

const environmentOf = (prefix: string) => ({
  WINEPREFIX: prefix,
  WINEDEBUG: '-all',
  // Otherwise Wine offers to download .NET and a browser, and adds to the desktop's menus.
  WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
  LC_ALL: 'C.UTF-8',
  USER,
  NODE_EXTRA_CA_CERTS: undefined,
});

/** The folder gets its name only when it is whole. */
async function madeOnce(name: string, make: (folder: string) => Promise<void>): Promise<string> {
  const folder = join(cacheFolder(), 'windows', name);
  if (existsSync(folder)) return folder;
  console.log(`Setting up ${folder}...`);
  mkdirSync(dirname(folder), { recursive: true });
  const scratch = mkdtempSync(`${folder}-`);
  try {
    await make(join(scratch, name));
    renameSync(join(scratch, name), folder);
  } finally {
    removeTree(scratch);
  }
  return folder;
}

async function installNode(folder: string): Promise<void> {
  const micromamba = findProgram('micromamba');
  if (!micromamba) throw new SetupError('Install micromamba: Node for Windows comes from conda-forge.');
  const flags = ['--yes', '--platform', 'win-64', '--no-deps', '--override-channels', '--channel', 'conda-forge'];
  await runOrFail([micromamba, 'create', ...flags, '--prefix', folder, `nodejs=${NODE_VERSION}`]);
}

/** Gives a folder for NODE_PATH. npm installs no package for another platform, so it is unpacked here. */
async function installNative(name: string): Promise<string> {
  const lock = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8')) as {
    packages: Record<string, { version: string }>;
  };
  const { version } = lock.packages[`node_modules/${name}`];
  const stem = `${name.slice(1).replace('/', '-')}-${version}`;
  return madeOnce(stem, async (folder) => {
    const cwd = dirname(folder);
    mkdirSync(join(folder, name), { recursive: true });
    await runOrFail(npm('pack', `${name}@${version}`, '--loglevel=error'), { cwd });
    await runOrFail(['tar', '-xzf', `${stem}.tgz`, '--strip-components=1', '-C', join(folder, name)], { cwd });
  });
}

/** Programs in Rust and Go take random numbers from a library that Wine 8 lacks. An older call does the same. */
async function addRandomLibrary(prefix: string): Promise<void> {
  const library = join(prefix, 'drive_c/windows/system32/bcryptprimitives.dll');
  if (existsSync(library)) return;
  const exports = join(dirname(prefix), 'exports.def');
  writeFileSync(exports, `LIBRARY ${basename(library)}\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n`);
  await runOrFail(['ld', '-m', 'i386pep', '--shared', '--entry', '0', '-o', library, exports]);
}

async function makePrefix(prefix: string): Promise<void> {
  const env = environmentOf(prefix);
  await runOrFail(['wine', 'winecfg', '-v', 'win10'], { env });
  await runOrFail(['wineserver', '--wait'], { env });
  await addRandomLibrary(prefix);
}

export async function setUpWine(): Promise<Wine> {
  if (process.platform !== 'linux' || process.arch !== 'x64')
    throw new SetupError('The Windows tests need Windows, or Linux on x64 for Wine.');
  await requireSystemPackages({ wine: 'wine', binutils: 'ld' });
  const node = join(await madeOnce(`node-${NODE_VERSION}`, installNode), 'node.exe');
  const packages = await Promise.all(NATIVE_PACKAGES.map(installNative));
  const prefix = await madeOnce('wine-prefix', makePrefix);
  const log = join(root, 'test-results/windows.log');
  mkdirSync(dirname(log), { recursive: true });
  // Node under Wine cannot write to a pipe of Linux, so its output goes through a file.
  const script = ': >"$0"; wine "$@" </dev/null >>"$0" 2>&1 & tail -n +1 -f --pid=$! "$0"; wait $!';
  return {
    prefix,
    home: join(prefix, 'drive_c/users', USER),
    async node(args, more) {
      const env = { ...environmentOf(prefix), NODE_PATH: packages.map(onDriveZ).join(';'), ...more };
      return (await run(['sh', '-c', script, log, node, ...args], { env, live: true })).ok;
    },
  };
}
