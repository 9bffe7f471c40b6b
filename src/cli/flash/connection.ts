import { createInterface } from 'node:readline';
import { InputError } from '../../../base/diagnostics';
import type { PortOptions } from '../../../host/flashing/flash-device';
import type { PortCommandOptions } from './command';
import type { Display } from './display';

/** Aborted by Ctrl-C. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  process.once('SIGINT', () => controller.abort());
  return controller.signal;
}

export function connectionOf({ port, baud, loaderBaud, crystal }: PortCommandOptions, display: Display): PortOptions {
  if (port === undefined) throw new InputError('say where the chip is with --port; "flash --list" shows the ports');
  return { port, baud, loaderBaud, crystalHz: crystal, onEvent: display.show, signal: interruption() };
}

/** Anything but a yes is a no, Ctrl-C and the end of input included. */
export function ask(question: string, signal: AbortSignal | undefined): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr, signal });
  return new Promise((resolve) => {
    terminal.on('close', () => resolve(false));
    terminal.question(`${question} [y/N] `, (answer) => {
      resolve(/^y(es)?$/i.test(answer.trim()));
      terminal.close();
    });
  });
}
