import { dirname, join } from 'node:path';
import { downloadAndUnzipVSCode, resolveCliArgsFromVSCodeExecutablePath } from '@vscode/test-electron';
import { root, run, runOrFail } from '../../../scripts/support/processes';
import { manifest } from '../../../scripts/support/stage';
import { plan } from './plan';

const QUIET_START = [
  '--no-sandbox',
  '--disable-gpu-sandbox',
  '--disable-updates',
  '--skip-welcome',
  '--skip-release-notes',
  '--disable-workspace-trust',
];

async function main(): Promise<void> {
  const vscodeExecutablePath = await downloadAndUnzipVSCode({
    version: plan.newest ? 'stable' : '1.100.3',
    cachePath: join(root, '.cache/vscode'),
  });
  const scratch = dirname(plan.folder);
  const extensions = join(scratch, 'extensions');
  const profile = [`--user-data-dir=${join(scratch, 'user')}`, `--extensions-dir=${extensions}`];
  if (plan.vsix) {
    const [cli] = resolveCliArgsFromVSCodeExecutablePath(vscodeExecutablePath);
    await runOrFail([cli, ...profile, '--install-extension', plan.vsix]);
  }
  const installed = join(extensions, `${manifest.publisher}.${manifest.name}-${manifest.version}`);
  const developed = [plan.vsix ? installed : root, join(__dirname, 'other-assembler')];
  // On Windows the package's `runTests` goes through the shell, which splits a path at its spaces.
  const { ok } = await run(
    [
      vscodeExecutablePath,
      plan.folder,
      ...profile,
      ...QUIET_START,
      ...developed.map((folder) => `--extensionDevelopmentPath=${folder}`),
      `--extensionTestsPath=${join(__dirname, 'api-suite.cjs')}`,
    ],
    { live: true, env: { ELECTRON_RUN_AS_NODE: undefined } },
  );
  process.exitCode = ok ? 0 : 1;
}

void main();
