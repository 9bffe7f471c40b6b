import { createInterface } from 'node:readline';
import { InputError } from '../../../base/diagnostics';
import { nodeFiles } from '../../../host/files/node-files';
import { StreamedFile } from '../../../host/files/streamed-file';
import { flashDevice, listPorts, readDeviceFlash, type PortOptions } from '../../../host/flashing/flash-device';
import { loadProgram } from '../../../toolchain/build/load';
import { linkOf } from '../../../toolchain/flasher/common/events';
import { planDownload, spanOf } from '../../../toolchain/flasher/plan/plan';
import { imageWriterFor } from '../../../toolchain/images/write-image';
import { overridesOf } from '../common/build-options';
import { printDiagnostics, warn } from '../common/report';
import type { FlashOptions } from './command';
import { Display } from './display';

async function list(): Promise<void> {
  const { ports, problems } = await listPorts();
  for (const { port, description } of ports) console.log('%s', `${port}\t${description}`.trim());
  for (const problem of problems) warn(problem);
  if (ports.length === 0) console.error('No port was found.');
}

/** Anything but a yes is a no, Ctrl-C and the end of input included. */
function ask(question: string, signal: AbortSignal | undefined): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr, signal });
  return new Promise((resolve) => {
    terminal.on('close', () => resolve(false));
    terminal.question(`${question} [y/N] `, (answer) => {
      resolve(/^y(es)?$/i.test(answer.trim()));
      terminal.close();
    });
  });
}

async function write(path: string, options: FlashOptions, connection: PortOptions, display: Display): Promise<void> {
  const { loadAddress, loader, start, yes } = options;
  const { program, warnings } = loadProgram(path, { loadAddress, overrides: overridesOf(options) }, nodeFiles);
  printDiagnostics(warnings);
  const { ranges } = planDownload(program, linkOf(connection.port), { loader, start });
  const external = ranges.find(({ memory }) => memory === 'flash');
  if (external && !yes && !process.stdin.isTTY) {
    const place = `the program has bytes at ${spanOf(external.address, external.length)}, outside the download area`;
    throw new InputError(`${place}: add --yes to erase and write external flash`);
  }
  await flashDevice(program, {
    ...connection,
    loader,
    start,
    confirm: ({ message }) => {
      display.clear();
      return yes ?? ask(message, connection.signal);
    },
  });
}

export async function execute(path: string | undefined, options: FlashOptions): Promise<void> {
  const { port, baud, loaderBaud, crystal, read, range, verbose = false } = options;
  if (options.list) return list();
  if (port === undefined) throw new InputError('say where the chip is with --port; --list shows the ports');
  if (read !== undefined && path !== undefined) throw new InputError('--read takes no program');
  if (read === undefined && range) throw new InputError('--range goes with --read');

  const display = new Display(verbose);
  const interruption = new AbortController();
  process.once('SIGINT', () => interruption.abort());
  const connection = { port, baud, loaderBaud, crystalHz: crystal, onEvent: display.show, signal: interruption.signal };
  if (read === undefined) return write(path ?? '.', options, connection, display);
  const format = imageWriterFor(read);
  // First, so that a name that cannot be written does not cost minutes of reading.
  const file = new StreamedFile(read);
  file.write(format({ segments: [await readDeviceFlash(range, connection)] }));
  file.commit();
}
