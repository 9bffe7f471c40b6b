import { dirname, join } from 'node:path';
import { downloadAndUnzipVSCode, resolveCliArgsFromVSCodeExecutablePath, runTests } from '@vscode/test-electron';
import { root, runOrFail } from '../../../scripts/support/processes';
import { manifest } from '../../../scripts/support/stage';
import { plan } from './plan';

async function main(): Promise<void> {
  const vscodeExecutablePath = await downloadAndUnzipVSCode({
    version: '1.100.3',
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
  await runTests({
    vscodeExecutablePath,
    extensionDevelopmentPath: [plan.vsix ? installed : root, join(__dirname, 'other-assembler')],
    extensionTestsPath: join(__dirname, 'api-suite.cjs'),
    launchArgs: [plan.folder, ...profile],
  });
}

void main();
