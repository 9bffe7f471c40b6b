import { InputError } from '../../../base/diagnostics';
import type { FileSystem } from '../../../base/files';
import { correctionsSchema } from '../../../chip/corrections';
import { VECTOR_TABLE } from '../../../chip/memory-map';
import { boardSchema } from '../../../emulator/board/board';
import type { PartLoader, StorageOpener } from '../../../emulator/board/common/part';
import { RejectedInput } from '../../../emulator/core/io';
import { Machine, type MachineOptions } from '../../../emulator/machine';
import { nodeFiles } from '../../../host/files/node-files';
import { ImageFiles } from '../../../host/files/storage-image';
import { PartFile } from '../../../host/parts/part-file';
import { loadProgram, type LoadedProgram, type LoadOptions } from '../../../toolchain/build/load';
import { isTestFile } from '../../../toolchain/build/test-file';
import { segmentAt } from '../../../toolchain/object/segments';
import { boardWith, withDisassembly } from '../dump/dump-firmware';
import { isOn, rulesSchema } from '../rules';
import { unwrittenRead } from '../rules/unwritten-read';
import { withIndexes, type Firmware } from '../session/firmware';
import type { BootMode } from './boot-modes';
import { EmulatedDownload } from './emulated-download';
import { withBootRom } from './rom-source';

export interface StartOptions {
  readonly boot?: BootMode;
  readonly translate?: MachineOptions['translate'];
  /** In place of the board's. */
  readonly crystalHz?: number;
  /** What the boot ROM is asked for, with `uart`. */
  readonly bootBaud?: number;
  /** Takes over the download of `uart` or `usb`: the machine then comes back at reset, in the boot ROM. */
  readonly onDownload?: (download: EmulatedDownload) => void;
}

export interface FirmwareOptions extends LoadOptions {
  /** An image with no source gets a listing, whose lines stand in for one. */
  readonly listing?: boolean;
}

/** Builds or loads a program, and checks its project's board. Throws `BuildError` or `InputError`. */
export function loadFirmware(path: string, options: FirmwareOptions, files: FileSystem): Firmware {
  return firmwareOf(path, withDisassembly(loadProgram(path, options, files), options.listing ?? false, files), files);
}

export function firmwareOf(path: string, loaded: LoadedProgram, files: FileSystem): Firmware {
  const { program, project, warnings, dump, symbolFile } = loaded;
  let board: Firmware['board'] = project?.section('board', boardSchema);
  const imageFolder = dump && (project?.folder ?? files.path.dirname(dump.file));
  if (imageFolder && dump.part === undefined)
    board = boardWith(dump, files.path.relative(imageFolder, dump.file), board);
  const corrections = project?.section('corrections', correctionsSchema);
  const rules = project?.section('rules', rulesSchema);
  const loadPart: PartLoader | undefined =
    project && ((name, type) => new PartFile(name, project.resolve(type), files));
  return withIndexes(
    {
      file: files.path.resolve(path),
      program,
      project,
      board,
      loadPart,
      corrections,
      rules,
      warnings,
      dump,
      symbolFile,
      imageFolder,
    },
    files,
  );
}

const imagesOf = new WeakMap<Machine, ImageFiles>();

/** Flushes and closes the files behind a machine's storage. Call it once the machine is done with. */
export function closeImages(machine: Machine): void {
  imagesOf.get(machine)?.close();
}

/** The firmware's board, once `setUp` has put something in it. If that throws, no image stays open. */
export function buildMachine(
  firmware: Firmware,
  options: Pick<MachineOptions, 'translate' | 'startMode'>,
  setUp?: (machine: Machine) => void,
): Machine {
  const { board, loadPart, corrections, project, file, imageFolder = '' } = firmware;
  // Every test starts from the images as they are, and may run beside another.
  const images = new ImageFiles(project !== undefined && !isTestFile(file), project !== undefined);
  const openStorage: StorageOpener = (name, access) =>
    images.open(project?.resolve(name) ?? nodeFiles.path.resolve(imageFolder, name.replaceAll('\\', '/')), access);
  let machine: Machine | undefined;
  try {
    machine = new Machine({ ...options, board, corrections, openStorage, loadPart });
    imagesOf.set(machine, images);
    if (isOn(unwrittenRead, firmware.rules)) machine.chip.bus.unwritten.track();
    setUp?.(machine);
    machine.board.flushImages();
    return machine;
  } catch (error) {
    images.close();
    if (!(error instanceof RejectedInput)) throw error;
    throw project && !machine ? project.errorAt(['board'], error.message) : new InputError(error.message, { file });
  }
}

/** The firmware as these options start it: with their crystal, and with the boot ROM's source if that runs. */
export function firmwareFor(firmware: Firmware, { boot, crystalHz }: StartOptions, files: FileSystem): Firmware {
  const board = crystalHz === undefined ? firmware.board : { ...firmware.board, crystalHz };
  const runsOurRom = (boot === 'uart' || boot === 'usb') && firmware.corrections?.bootRom === undefined;
  if (!runsOurRom) return { ...firmware, board };
  const { program } = firmware;
  return { ...withIndexes({ ...firmware, board, program: withBootRom(program) }, files), program };
}

/** With no program, the machine waits in the boot ROM. */
function startThroughBootRom(firmware: Firmware, link: 'uart' | 'usb', options: StartOptions): Machine {
  const { translate, bootBaud, onDownload = (download) => download.finish() } = options;
  const { program } = firmware;
  return buildMachine(firmware, { translate, startMode: 'BOOT' }, (machine) => {
    if (program.segments.length > 0) onDownload(new EmulatedDownload(machine, program, link, bootBaud));
  });
}

/** A machine that stands before the firmware's first instruction. Throws `InputError` or `DownloadError`. */
export function startMachine(firmware: Firmware, options: StartOptions = {}): Machine {
  const { boot = 'auto', translate } = options;
  const { program, file, dump } = firmware;
  if (boot === 'uart' || boot === 'usb') return startThroughBootRom(firmware, boot, options);
  if (program.segments.length === 0) throw new InputError('the program has no code to run', { file });
  const fromReset =
    boot === 'auto' ? dump !== undefined || segmentAt(program, VECTOR_TABLE) !== undefined : boot === 'reset';
  return buildMachine(firmware, { translate }, (machine) => {
    // The board's flash holds a dump already.
    machine.load(dump ? [] : program.segments);
    if (!fromReset) machine.startDirectly(program.entry ?? program.segments[0].address);
  });
}
