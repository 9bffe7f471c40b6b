import { InputError } from '../../../base/diagnostics';
import { boardSchema } from '../../../emulator/board/board';
import { nandFlashSchema, withDefaults } from '../../../emulator/board/parts/nand-flash/settings';
import { nodeFiles } from '../../../host/files/node-files';
import { flashDevice, listPorts, onPort, type PortOptions } from '../../../host/flashing/flash-device';
import { loadForFlash, saverFor, sinkFor } from '../../../host/flashing/flash-files';
import { KeptFiles } from '../../../host/flashing/kept-files';
import { correctionsAt } from '../../../host/flashing/project-corrections';
import { MONITOR_BAUD } from '../../../protocol/boot';
import { findProject } from '../../../toolchain/build/project';
import { linkOf } from '../../../toolchain/flasher/common/events';
import { spanOf } from '../../../toolchain/flasher/common/spans';
import { eraseFlash, flashSegmentsOf, verifyFlash, type ChangeOptions } from '../../../toolchain/flasher/download';
import type { NandGeometry } from '../../../toolchain/flasher/nand/nand-part';
import { planDownload } from '../../../toolchain/flasher/plan/plan';
import { readFlash, readNand } from '../../../toolchain/flasher/read';
import { overridesOf } from '../common/build-options';
import { printDiagnostics, warn } from '../common/report';
import type { FlashOptions } from './command';
import { ask, connectionOf } from './connection';
import { Display } from './display';
import { withTerminal } from './monitor';

async function list(): Promise<void> {
  const { ports, problems } = await listPorts();
  for (const { port, description } of ports) console.log('%s', `${port}\t${description}`.trim());
  for (const problem of problems) warn(problem);
  if (ports.length === 0) console.error('No port was found.');
}

/** `what` is why a yes is needed, for where nobody can be asked. */
function confirmer(
  what: string,
  { yes, backup }: FlashOptions,
  { signal }: PortOptions,
  display: Display,
): ChangeOptions['confirm'] {
  if (!yes && !process.stdin.isTTY) throw new InputError(`${what}: add --yes to erase and write external flash`);
  const save = backup === undefined ? undefined : saverFor(backup);
  return async ({ message, sectors }) => {
    display.clear();
    const hint = sectors.length > 0 && !save ? ' No backup is made: --backup FILE would make one.' : '';
    return (yes ?? (await ask(message + hint, signal))) && (save ?? true);
  };
}

async function write(path: string, options: FlashOptions, connection: PortOptions, display: Display): Promise<void> {
  const { loader, start, offsets, monitorBaud = MONITOR_BAUD } = options;
  const { image, warnings, ...facts } = loadForFlash(path, {
    loadAddress: options.loadAddress,
    overrides: overridesOf(options),
  });
  printDiagnostics(warnings);
  const all = { ...connection, ...facts, loader, start, offsets };
  if (options.verify)
    return onPort(
      all,
      (transport) => verifyFlash(image, transport, all),
      () => flashSegmentsOf(image, all),
    );
  const external = planDownload(image, linkOf(connection.port), all).ranges.find(({ memory }) => memory === 'flash');
  const place =
    external && `the program has bytes at ${spanOf(external.address, external.length)}, outside the download area`;
  const job = { ...all, confirm: place === undefined ? undefined : confirmer(place, options, connection, display) };
  if (options.backup !== undefined && !external) {
    throw new InputError('the program changes no flash, so --backup would save nothing: use --read');
  }
  if (options.monitor) return withTerminal(connection.port, monitorBaud, (monitor) => flashDevice(image, job, monitor));
  await flashDevice(image, job);
}

/** As the project's board describes the part, for one whose ID does not tell. */
function describedNand(chipEnable: number): NandGeometry | undefined {
  const parts = Object.values(findProject('.', nodeFiles)?.section('board', boardSchema)?.parts ?? {});
  const settings = parts
    .map((part) => nandFlashSchema.safeParse(part).data)
    .find((one) => one?.chipEnable === chipEnable);
  if (!settings) return undefined;
  const { dataBits, pageBytes, spareBytes, pagesPerBlock, blocks } = withDefaults(settings);
  return { dataBits, pageBytes, spareBytes, pagesPerBlock, blocks };
}

async function readNandInto(file: string, chipEnable: 0 | 1, connection: PortOptions): Promise<void> {
  if (/\.(i?hex|ihx|s24|s28|srec|mot)$/i.test(file))
    throw new InputError('a NAND image is raw: name it .bin or .img', { file });
  const options = { ...connection, chipEnable, geometry: describedNand(chipEnable) };
  const sink = sinkFor(file);
  const part = await onPort(options, (transport) => readNand(sink, transport, options));
  console.log(
    '%s',
    `As a part of the board in tlcs900.json: ${JSON.stringify({ type: 'nand-flash', ...part, image: file })}`,
  );
}

function checkUsage(path: string | undefined, options: FlashOptions): void {
  const { read, erase, range, nand, monitor, monitorBaud, start } = options;
  const faults: [isWrong: unknown, message: string][] = [
    [read !== undefined && path !== undefined, '--read takes no program'],
    [erase && path !== undefined, '--erase takes no program'],
    [range && read === undefined && !erase, '--range goes with --read or --erase'],
    [nand && read === undefined, '--nand goes with --read: NAND flash is never written'],
    [monitorBaud && !monitor, '--monitor-baud goes with --monitor'],
    [monitor && !start, '--monitor needs the program to start'],
  ];
  for (const [isWrong, message] of faults) if (isWrong) throw new InputError(message);
}

export async function execute(path: string | undefined, options: FlashOptions): Promise<void> {
  const { read, erase, range, nand, verbose = false } = options;
  if (options.list) return list();
  const display = new Display(verbose, options.monitor);
  const line = connectionOf(options, display);
  checkUsage(path, options);
  if (read === undefined && !erase) return write(path ?? '.', options, line, display);

  const connection = { ...line, corrections: correctionsAt('.') };
  if (read === undefined) {
    const job = {
      ...connection,
      keptStore: new KeptFiles(),
      confirm: confirmer('--erase cannot be undone', options, line, display),
    };
    return onPort(job, (transport) => eraseFlash(range, transport, job));
  }
  if (nand) return readNandInto(read, nand === '1' ? 1 : 0, connection);
  const save = saverFor(read);
  await onPort(connection, (transport) => readFlash(range, save, transport, connection));
}
