import { spawn, type ChildProcess } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { copyTree, removeTree } from '../../host/files/disk';
import { runOrFail, SetupError, type Command } from '../support/processes';
import { manifest, stageExtension } from '../support/stage';
import defaultSettings from './settings.json';

export interface ServerOptions {
  /** What `installWorkbench` returned. */
  readonly command: Command;
  readonly folder: string;
  /** The package to install. Without one, the extension is taken from the checkout as last built. */
  readonly vsix?: string;
  /** Folders of further extensions. */
  readonly extensions?: readonly string[];
  readonly port?: number;
  /** Opens the folder untrusted. */
  readonly restricted?: boolean;
  readonly keybindings?: readonly object[];
  readonly settings?: object;
}

/** A browser workbench on 127.0.0.1, behind a random password, with a clean profile that goes when it stops. */
export class WorkbenchServer {
  readonly password = randomBytes(12).toString('hex');
  private readonly state = mkdtempSync(join(tmpdir(), 'tlcs900-workbench-'));
  readonly extensionFolder = join(
    this.state,
    'extensions',
    `${manifest.publisher}.${manifest.name}-${manifest.version}`,
  );
  origin = '';
  private child?: ChildProcess;

  constructor(private readonly options: ServerOptions) {
    process.on('exit', this.stop);
  }

  async start(): Promise<void> {
    const { vsix, extensions = [], folder } = this.options;
    this.writeProfile();
    extensions.forEach((path, index) => copyTree(path, join(this.state, 'extensions', `other-${index}`)));
    if (vsix) await runOrFail([...this.command(), '--install-extension', vsix], { env: this.env() });
    else stageExtension(this.extensionFolder);

    // Its own process group, so that stopping it also stops extension hosts, adapters and terminals.
    const [node, ...args] = this.command();
    const child = spawn(node, [...args, folder], { env: this.env(), detached: true, stdio: 'pipe' });
    this.child = child;
    this.origin = await new Promise((resolve, reject) => {
      let log = '';
      const read = (data: Buffer) => {
        if (!this.origin) log += data.toString();
        const address = /listening on (http:\/\/[\d.:]+)\//.exec(log);
        if (address) resolve(address[1]);
      };
      child.stdout.on('data', read);
      child.stderr.on('data', read);
      child.on('close', () => reject(new SetupError(`The workbench did not start:\n${log}`)));
    });
  }

  /** The address of the workspace. Each payload entry, such as `openFile`, names a path. */
  url(payload: Readonly<Record<string, string>> = {}): string {
    const remote = (path: string) => `vscode-remote://${new URL(this.origin).host}${encodeURI(path)}`;
    const entries = Object.entries(payload).map(([key, path]) => [key, remote(path)]);
    const query = `folder=${encodeURIComponent(this.options.folder)}&payload=${encodeURIComponent(JSON.stringify(entries))}`;
    return `${this.origin}/?${query.replaceAll('%2F', '/').replaceAll('%3A', ':')}`;
  }

  async exited(): Promise<void> {
    if (this.child) await once(this.child, 'exit');
  }

  readonly stop = (): void => {
    process.off('exit', this.stop);
    try {
      if (this.child?.pid) process.kill(-this.child.pid, 'SIGKILL');
    } catch {
      // It has ended by itself.
    }
    removeTree(this.state);
  };

  private writeProfile(): void {
    const { restricted = false, keybindings = [] } = this.options;
    const user = join(this.state, 'user/User');
    mkdirSync(user, { recursive: true });
    const settings = { ...defaultSettings, ...this.options.settings, 'security.workspace.trust.enabled': restricted };
    writeFileSync(join(user, 'settings.json'), JSON.stringify(settings, null, 2));
    writeFileSync(join(user, 'keybindings.json'), JSON.stringify(keybindings));
    // Given the password itself, code-server runs Argon2 for every request: half a second each. A random one needs no slow hash.
    const hash = createHash('sha256').update(this.password).digest('hex');
    writeFileSync(join(this.state, 'config.yaml'), `auth: password\nhashed-password: "${hash}"\n`);
  }

  private command(): Command {
    const { command, port = 0, restricted } = this.options;
    return [
      ...command,
      `--config=${join(this.state, 'config.yaml')}`,
      `--bind-addr=127.0.0.1:${port}`,
      `--user-data-dir=${join(this.state, 'user')}`,
      `--extensions-dir=${join(this.state, 'extensions')}`,
      '--disable-telemetry',
      '--disable-update-check',
      '--disable-getting-started-override',
      '--disable-proxy',
      '--ignore-last-opened',
      ...(restricted ? [] : ['--disable-workspace-trust']),
    ];
  }

  private env(): NodeJS.ProcessEnv {
    // Each of these would override the address or the password, or hand the folder to another editor.
    const overrides = [
      'PORT',
      'CODE_SERVER_HOST',
      'PASSWORD',
      'HASHED_PASSWORD',
      'GITHUB_TOKEN',
      'VSCODE_IPC_HOOK_CLI',
    ];
    const xdg = join(this.state, 'xdg');
    return {
      ...process.env,
      ...Object.fromEntries(overrides.map((name) => [name, undefined])),
      EXTENSIONS_GALLERY: '{}',
      XDG_DATA_HOME: xdg,
      XDG_CACHE_HOME: xdg,
    };
  }
}

/** Node skips `exit` handlers when a signal ends it, which would leave the server running. */
export function exitOnSignals(): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(130));
  // A signal sent to npm alone ends the shell in between and never arrives here.
  const parent = process.ppid;
  setInterval(() => process.ppid !== parent && process.exit(130), 1000).unref();
}
