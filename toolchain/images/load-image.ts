import { getOrAdd } from '../../base/collections';
import { InputError, startOf, type Diagnostic } from '../../base/diagnostics';
import type { FileSystem } from '../../base/files';
import { addressH } from '../../base/hex';
import { decodeText } from '../../base/text';
import type { Image, Program, ProgramSymbol } from '../object/program';
import { readAbs } from './formats/abs';
import { readAsCode } from './formats/as-code';
import { readBinary, writeBinary } from './formats/binary';
import { measureLines, type DebugInfo } from './formats/debug-info';
import { formatOf, type FileFormat } from './formats/detect';
import { readIntelHex } from './formats/intel-hex';
import { readSRecords } from './formats/s-records';
import { readAsListing } from './listings/as-listing';
import { attempt, checkBelongs, readDebugFile } from './listings/debug-files';
import { withSourceHints } from './listings/source-hints';
import { SourceFinder, type SourceMap } from './listings/source-paths';

export interface ImageOptions {
  /** A map, listing or `.abs` file. Without it, one is looked for beside the image. */
  readonly symbols?: string;
  /** Where a raw binary starts. Without it, a file of the same build beside the binary may tell. */
  readonly loadAddress?: number;
  /** For a raw binary whose address nothing tells, which is otherwise refused. */
  readonly fallbackAddress?: number;
  readonly sourceMap?: SourceMap;
}

export class NoAddressError extends InputError {}

type Contents = Partial<DebugInfo> & { image: Image };

const DEBUG_ENDINGS = ['.abs', '.map', '.lst'];
const ADDRESSED_ENDINGS = ['.abs', '.p', '.hex', '.s24', '.lst'];

function readAddressed(bytes: Uint8Array, format: FileFormat, file: string): Contents {
  switch (format) {
    case 'intel-hex':
      return { image: readIntelHex(decodeText(bytes).text, file) };
    case 's-records':
      return { image: readSRecords(decodeText(bytes).text, file) };
    case 'as-code':
      return { image: readAsCode(bytes, file) };
    case 'abs':
      return readAbs(bytes, file);
    case 'as-listing':
      return readAsListing(decodeText(bytes).text, file);
    case 'elf':
      throw new InputError('ELF files cannot be read: convert it with objcopy -O ihex', { file });
    default:
      throw new InputError('this is a map or listing, not a program: load the image that was built with it', { file });
  }
}

/** Constants of a shared include file come once for each module. */
function withoutRepeats(symbols: readonly ProgramSymbol[]): ProgramSymbol[] {
  const firsts = new Map<string, ProgramSymbol>();
  for (const symbol of symbols) getOrAdd(firsts, `${symbol.name} ${symbol.value}`, () => symbol);
  return [...firsts.values()];
}

class ImageLoader {
  readonly warnings: Diagnostic[] = [];

  constructor(
    private readonly file: string,
    private readonly options: ImageOptions,
    private readonly files: FileSystem,
  ) {}

  load(bytes: Uint8Array, format: FileFormat): Program {
    const { file, options } = this;
    const contents = format === 'binary' ? this.place(bytes) : readAddressed(bytes, format, file);
    const { image, symbols = [], lines = [], pieceEnds } = contents;
    if (image.segments.length === 0) throw new InputError('the file holds no code or data', { file });
    if (format !== 'binary' && options.loadAddress !== undefined) {
      this.warn('the load address is ignored: this file has addresses of its own');
    }
    if (options.symbols !== undefined) return this.withNamedInfo(image, this.files.path.resolve(options.symbols));
    const beside = lines.length > 0 ? undefined : this.withInfoBeside(image);
    return beside ?? this.combine(image, { symbols, lines, pieceEnds }, file);
  }

  private warn(message: string, { file, line = 1 }: { file: string; line?: number } = { file: this.file }): void {
    this.warnings.push({ ...startOf(file), line, severity: 'warning', message });
  }

  private readonly skip = ({ message, place }: InputError) => this.warn(`ignored: ${message}`, place);

  /** Files with the image's name and one of these endings, in their order. */
  private neighbours(endings: readonly string[]): string[] {
    const { path } = this.files;
    const folder = path.dirname(this.file);
    const stem = path.basename(this.file, path.extname(this.file)).toLowerCase();
    const names = this.files.listFolder(folder).filter((name) => name !== path.basename(this.file));
    return endings
      .flatMap((ending) => names.filter((name) => name.toLowerCase() === stem + ending))
      .map((name) => path.resolve(folder, name));
  }

  private place(bytes: Uint8Array): Contents {
    const { file, options } = this;
    const twin = this.imageWithSameBytes(bytes);
    const twinAddress = twin?.segments[0].address;
    const address = options.loadAddress ?? twinAddress ?? options.fallbackAddress;
    if (address === undefined) {
      throw new NoAddressError('a raw binary has no address: give --load-address, or "loadAddress" in launch.json', {
        file,
      });
    }
    if ((options.loadAddress ?? twinAddress) === undefined) {
      this.warn(`a raw binary has no address, so ${addressH(address)} is assumed: --load-address gives another`);
    }
    const image = readBinary(bytes, address, file);
    return { image: address === twinAddress && twin?.entry ? { ...image, entry: twin.entry } : image };
  }

  private imageWithSameBytes(binary: Uint8Array): Image | undefined {
    for (const file of this.neighbours(ADDRESSED_ENDINGS)) {
      const read = () => {
        const bytes = this.files.readFile(file);
        return bytes && readAddressed(bytes, formatOf(bytes, this.files.path.extname(file)), file).image;
      };
      const image = attempt(read, () => {});
      const flat = image && writeBinary(image);
      if (flat?.length === binary.length && flat.every((byte, i) => byte === binary[i])) return image;
    }
    return undefined;
  }

  private withNamedInfo(image: Image, file: string): Program {
    const info = readDebugFile(file, image, this.files, this.skip);
    if (!info) {
      throw new InputError('this is not an AS map or listing, a tulink map or an .abs file', { file });
    }
    // It was asked for by name, perhaps for an image that has been patched since.
    attempt(
      () => checkBelongs(info, image, file),
      ({ message, place }) => this.warn(message, place),
    );
    return this.combine(image, info, file);
  }

  private withInfoBeside(image: Image): Program | undefined {
    for (const file of this.neighbours(DEBUG_ENDINGS)) {
      const read = () => {
        const info = readDebugFile(file, image, this.files, this.skip);
        if (info) checkBelongs(info, image, file);
        return info;
      };
      const info = attempt(read, this.skip);
      if (info && info.symbols.length + info.lines.length > 0) return this.combine(image, info, file);
    }
    return undefined;
  }

  /** Lines whose source is not on this machine are left out, so that the debugger shows their disassembly. */
  private combine(image: Image, info: DebugInfo, infoFile: string): Program {
    const finder = new SourceFinder(this.files.path.dirname(infoFile), this.options.sourceMap ?? {}, this.files);
    const missing = new Set<string>();
    const lines = measureLines(info, image).flatMap((line) => {
      const file = finder.find(line.file);
      if (file === undefined) missing.add(line.file);
      return file === undefined ? [] : [{ ...line, file }];
    });
    if (missing.size > 0) {
      const others = missing.size > 1 ? ` and ${missing.size - 1} more` : '';
      this.warn(`cannot find the source ${[...missing][0]}${others}: "sourceMap" can say where it is`, {
        file: infoFile,
      });
    }
    const entry = image.entry ?? info.image?.entry;
    const program = { ...image, entry, symbols: withoutRepeats(info.symbols), lines, annotations: [] };
    return withSourceHints(program, this.files);
  }
}

/** Loads what another tool built, with the symbols and lines that go with it. `file` is an absolute path. */
export function loadImage(file: string, bytes: Uint8Array, options: ImageOptions, files: FileSystem) {
  if (bytes.length === 0) throw new InputError('the file is empty', { file });
  const loader = new ImageLoader(file, options, files);
  const program = loader.load(bytes, formatOf(bytes, files.path.extname(file)));
  return { program, warnings: loader.warnings };
}
