// Installs code-server, a real VS Code workbench for the browser. The usual one needs npm and Debian packages alone.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join, resolve } from 'node:path';
import { removeFile, removeTree } from '../../host/files/disk';
import { cacheFolder } from '../support/cache-folder';
import { findProgram, npm, runOrFail, SetupError, type Command } from '../support/processes';
import { requireSystemPackages, WORKBENCH_PACKAGES } from '../support/system-packages';

const VERSION = '4.100.3'; // VS Code 1.100.3, the oldest that the extension supports
const NEWEST_VERSION = '4.114';
const SHA256 = 'a85138ac3a382a9ba1df652a751901ec598fed24f673b8a8653de7be8335bfaa';
const ENTRY = 'out/node/entry.js';
const ONLINE_EXTENSIONS = ['github', 'github-authentication', 'microsoft-authentication', 'tunnel-forwarding'];

export const browserWorkbenchRunsHere = process.platform === 'linux';

const vscodeIn = (app: string) => join(app, 'lib/vscode');

async function unpack(app: string): Promise<void> {
  await runOrFail(npm('pack', `code-server@${VERSION}`, '--loglevel=error'), { cwd: app });
  const tarball = join(app, `code-server-${VERSION}.tgz`);
  if (createHash('sha256').update(fs.readFileSync(tarball)).digest('hex') !== SHA256) {
    throw new SetupError(`The download of code-server ${VERSION} does not have the expected SHA-256.`);
  }
  await runOrFail(['tar', '-xzf', tarball, '--strip-components=1', '--no-same-owner'], { cwd: app });
  removeFile(tarball);
  for (const name of ONLINE_EXTENSIONS) removeTree(join(vscodeIn(app), 'extensions', name));
}

async function installDependencies(app: string): Promise<void> {
  for (const cwd of [app, vscodeIn(app), join(vscodeIn(app), 'extensions')]) {
    // Versions and hashes stay, download addresses go: npm then uses the configured registry.
    const file = join(cwd, 'npm-shrinkwrap.json');
    const lock: unknown = JSON.parse(fs.readFileSync(file, 'utf8'));
    fs.writeFileSync(
      file,
      JSON.stringify(lock, (key, value: unknown) => (key === 'resolved' ? undefined : value)),
    );
    // Three of the install scripts download binaries, and the shrinkwrap lacks one peer.
    await runOrFail(npm('ci', '--omit=dev', '--ignore-scripts', '--legacy-peer-deps'), { cwd });
  }
  fs.symlinkSync('node_modules', join(vscodeIn(app), 'node_modules.asar'));
}

async function buildNativeModules(app: string): Promise<void> {
  const prefix = resolve(process.execPath, '../..');
  const hasHeaders = fs.existsSync(join(prefix, 'include/node/node.h'));
  // A Node that is linked to a shared libuv, as conda-forge's is, has uv.h beside its own headers.
  const env = { JOBS: '2', ...(hasHeaders && { npm_config_nodedir: prefix, CPATH: join(prefix, 'include') }) };
  // `npm exec -c` puts npm's own node-gyp on PATH.
  const build = (cwd: string, command: string) => runOrFail(npm('exec', '-c', command), { cwd, env });
  await build(join(app, 'node_modules/argon2'), '../.bin/node-pre-gyp rebuild');
  for (const name of ['@vscode/spdlog', 'native-watchdog', 'node-pty']) {
    await build(join(vscodeIn(app), 'node_modules', name), 'node-gyp rebuild');
  }
}

function linkRipgrep(app: string): void {
  const bin = join(vscodeIn(app), 'node_modules/@vscode/ripgrep/bin');
  if (fs.existsSync(join(bin, 'rg'))) return;
  removeTree(bin);
  fs.mkdirSync(bin);
  fs.symlinkSync(findProgram('rg')!, join(bin, 'rg'));
}

function requireLinux(): void {
  if (!browserWorkbenchRunsHere)
    throw new SetupError(`The browser workbench needs Linux; this is ${process.platform}.`);
}

/** The command that starts code-server, which is installed on first use. Its native modules suit any Node. */
export async function installWorkbench(): Promise<Command> {
  requireLinux();
  await requireSystemPackages(WORKBENCH_PACKAGES);
  const app = join(cacheFolder(), `code-server-${VERSION}-${process.arch}`);
  if (!fs.existsSync(app)) {
    console.log(`Installing the browser workbench in ${app} (once, about a minute)...`);
    // It gets its real name only when whole, so an interrupted or concurrent install does no harm.
    const partial = fs.mkdtempSync(`${app}.partial-`);
    try {
      await unpack(partial);
      await installDependencies(partial);
      await buildNativeModules(partial);
      if (!fs.existsSync(app)) fs.renameSync(partial, app);
    } finally {
      removeTree(partial);
    }
  }
  linkRipgrep(app);
  return [process.execPath, join(app, ENTRY)];
}

/** The same for conda-forge's newest code-server, which comes with its own Node. */
export async function installNewestWorkbench(): Promise<Command> {
  requireLinux();
  const prefix = join(cacheFolder(), `code-server-${NEWEST_VERSION}-${process.arch}`);
  const whole = join(prefix, 'installed');
  if (!fs.existsSync(whole)) {
    const micromamba = findProgram('micromamba');
    if (!micromamba) throw new SetupError('The newest workbench comes from conda-forge: install micromamba.');
    console.log(`Installing code-server ${NEWEST_VERSION} in ${prefix} (once)...`);
    await runOrFail([micromamba, 'create', '-y', '-p', prefix, '-c', 'conda-forge', `code-server=${NEWEST_VERSION}`]);
    fs.writeFileSync(whole, '');
  }
  return [join(prefix, 'bin/node'), join(prefix, 'share/code-server', ENTRY)];
}
