// `npm start [-- --browser] [-- --port N]`: builds, then opens the demo in VS Code with the extension loaded.
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { copyTree } from '../host/files/disk';
import { findProgram, npm, root, runOrFail, SetupError } from './support/processes';
import { installWorkbench } from './workbench/install';
import { exitOnSignals, WorkbenchServer } from './workbench/server';

/** The examples are opened as a copy, so the checkout stays clean. Edits made there survive the next start. */
function copyDemo(): string {
  const examples = join(root, '.cache/examples');
  copyTree(join(root, 'examples'), examples);
  return join(examples, 'demo');
}

function build(): Promise<void> {
  console.log('Building...');
  return runOrFail(npm('run', 'build'));
}

async function openOnDesktop(code: string): Promise<void> {
  await build();
  const demo = copyDemo();
  await runOrFail([code, '--new-window', `--extensionDevelopmentPath=${root}`, demo, join(demo, 'main.asm')], {
    live: true,
  });
  console.log('The demo is opening in VS Code. Press F5 in main.asm.');
}

async function openInBrowser(port: number): Promise<void> {
  const install = installWorkbench().catch((error: unknown) => {
    if (!(error instanceof SetupError)) throw error;
    throw new SetupError(`${error.message}\nOr install Visual Studio Code, with its "code" command on PATH.`);
  });
  const [command] = await Promise.all([install, build()]);
  const folder = copyDemo();
  exitOnSignals();
  const server = new WorkbenchServer({ command, folder, port });
  await server.start();
  console.log(`
VS Code is running. Open this in a browser, then press F5 in main.asm:

  ${server.url({ openFile: join(folder, 'main.asm') })}

  Password: ${server.password}

It listens on ${server.origin} only. Ctrl+C stops it.`);
  await server.exited();
  throw new SetupError('The workbench has stopped.');
}

export async function main(args: string[]): Promise<number> {
  const { values } = parseArgs({
    args,
    options: { browser: { type: 'boolean' }, port: { type: 'string', default: '0' } },
  });
  const port = Number(values.port);
  if (!/^\d+$/.test(values.port) || port > 65535) throw new SetupError(`"${values.port}" is not a port number.`);
  const code = values.browser ? undefined : findProgram('code');
  await (code ? openOnDesktop(code) : openInBrowser(port));
  return 0;
}
