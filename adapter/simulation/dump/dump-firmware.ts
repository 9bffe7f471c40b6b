import { InputError, startOf } from '../../../base/diagnostics';
import type { FileSystem } from '../../../base/files';
import { HIDDEN_FLASH, RAM_END } from '../../../chip/memory-map';
import type { BoardDescription } from '../../../emulator/board/board';
import { isBootFlash } from '../../../toolchain/build/boot-image';
import type { LoadedProgram } from '../../../toolchain/build/load';
import { discoveredSymbols } from '../../../toolchain/disassembler/labels';
import { visiblePart, type Dump } from '../../../toolchain/images/dump';
import { listedInstructions } from '../../../toolchain/images/listings/dump-listing';
import { listingFileOf, updateListing } from './listing';
import { withDebuggersPlace } from './places';

const USUAL_SECTOR_KB = 128;

/** A board whose boot flash holds a dump. The file is never written. */
export function boardWith(dump: Dump, image: string, board: BoardDescription = {}): BoardDescription {
  const [name = 'flash', part = {}] = Object.entries(board.parts ?? {}).find(([, each]) => isBootFlash(each)) ?? [];
  const sizeKB = dump.size / 1024;
  const sectorKB = Math.min(USUAL_SECTOR_KB, sizeKB / 2);
  const flash = { type: 'nor-flash', sectorKB, ...(part as object), sizeKB, image, writable: false };
  return { ...board, parts: { ...board.parts, [name]: flash } };
}

/** The listing's lines stand in for a source. A listing that cannot be written is only warned of. */
function withListing(loaded: LoadedProgram, files: FileSystem): LoadedProgram {
  try {
    const { file, text } = updateListing(loaded, files);
    return { ...loaded, program: { ...loaded.program, lines: listedInstructions(text, file).map(withDebuggersPlace) } };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const message = `there is no listing: ${error.message}`;
    const warning = { ...startOf(listingFileOf(loaded)), severity: 'warning' as const, message };
    return { ...loaded, warnings: [...loaded.warnings, warning] };
  }
}

/**
 * An image with no source, as the debugger takes it: with the names of its disassembly and, if wanted, the lines of its
 * listing. A dump always gets a listing then; another image, once the user has opened one.
 */
export function withDisassembly(loaded: LoadedProgram, wantsListing: boolean, files: FileSystem): LoadedProgram {
  const { dump, hints, project, imageFile, program } = loaded;
  if (imageFile === undefined || program.lines.length > 0) return loaded;
  const isListed = wantsListing && (dump !== undefined || files.readFile(listingFileOf(loaded)) !== undefined);
  if (!dump && !isListed) return loaded;
  const listed = isListed ? withListing(loaded, files) : loaded;
  const symbols = discoveredSymbols(program, { dump, hints, corrections: project?.buildOptions.corrections });
  const hidden =
    dump?.base === 0 ? [{ address: HIDDEN_FLASH, bytes: program.segments[0].bytes.subarray(0, RAM_END) }] : [];
  const segments = [...(dump ? visiblePart(program) : program).segments, ...hidden];
  return { ...listed, program: { ...listed.program, segments, symbols: symbols.map(withDebuggersPlace) } };
}
