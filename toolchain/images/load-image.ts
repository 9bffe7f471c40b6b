import { getOrAdd } from '../../base/collections';
import { InputError, startOf, type Diagnostic } from '../../base/diagnostics';
import type { FileSystem } from '../../base/files';
import { addressH } from '../../base/hex';
import { decodeText, readText } from '../../base/text';
import type { Image, Program, ProgramSymbol } from '../object/program';
import { isDump, readDump, visiblePart, type Dump } from './dump';
import { readAbs } from './formats/abs';
import { readAsCode } from './formats/as-code';
import { readBinary, writeBinary } from './formats/binary';
import { measureLines, type DebugInfo, type Hint } from './formats/debug-info';
import { formatOf, type FileFormat } from './formats/detect';
import { readIntelHex } from './formats/intel-hex';
import { readSRecords } from './formats/s-records';
import { readAsListing } from './listings/as-listing';
import { attempt, checkBelongs, readDebugFile } from './listings/debug-files';
import { withSourceHints } from './listings/source-hints';
import { isSymbolFile, readSymbolFile } from './listings/symbol-file';
import { SourceFinder, type SourceMap } from './listings/source-paths';

export interface ImageOptions {
  /** A symbol file, map, listing or `.abs` file. Without it, one is looked for beside the image. */
  readonly symbols?: string;
  /** Where a raw binary starts. Without it, a file of the same build beside the binary may tell. */
  readonly loadAddress?: number;
  /** For a raw binary whose address nothing tells, which is otherwise refused. */
  readonly fallbackAddress?: number;
  readonly sourceMap?: SourceMap;
  /** The board's flash, if this is its image. */
  readonly part?: { readonly name: string; readonly size: number };
  /** Where the user's own names are looked for, if not beside the image. */
  readonly symbolFile?: string;
}

export interface LoadedImage {
  readonly program: Program;
  readonly warnings: Diagnostic[];
  readonly imageFile: string;
  readonly dump?: Dump;
  /** Of a raw binary. */
  readonly raw?: { readonly file: string; readonly address: number; readonly length: number };
  readonly hints: readonly Hint[];
  /** Where the user's names for this image are kept. It need not exist. */
  readonly symbolFile: string;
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
  private readonly warnings: Diagnostic[] = [];
  private dump: Dump | undefined;
  private raw: LoadedImage['raw'];

  constructor(
    private readonly file: string,
    private readonly options: ImageOptions,
    private readonly files: FileSystem,
  ) {}

  /** The user's own names come on top of what another tool's files say. */
  load(bytes: Uint8Array, format: FileFormat): LoadedImage {
    const { file, options, files, warnings } = this;
    const named = options.symbols === undefined ? undefined : files.path.resolve(options.symbols);
    const isNamed = named !== undefined && isSymbolFile(named, files);
    const program = this.withToolInfo(bytes, format, isNamed ? undefined : named);
    const beside = () => this.neighbours(['.sym']).at(0);
    const stem = file.slice(0, file.length - files.path.extname(file).length);
    const symbolFile = isNamed ? named : (options.symbolFile ?? beside() ?? `${stem}.sym`);
    const read = () => {
      const text = readText(symbolFile, files)?.text;
      if (text === undefined && isNamed) throw new InputError('there is no such file', { file: symbolFile });
      return readSymbolFile(text ?? '', symbolFile, this.dump ? visiblePart(program) : program);
    };
    const { symbols = [], hints = [] } = (isNamed ? read() : attempt(read, this.skip)) ?? {};
    const { dump, raw } = this;
    const all = withoutRepeats([...program.symbols, ...symbols]);
    return { program: { ...program, symbols: all }, warnings, imageFile: file, dump, raw, hints, symbolFile };
  }

  private withToolInfo(bytes: Uint8Array, format: FileFormat, named: string | undefined): Program {
    const { file, options } = this;
    const contents = format === 'binary' ? this.place(bytes) : readAddressed(bytes, format, file);
    const { image, symbols = [], lines = [], pieceEnds } = contents;
    if (image.segments.length === 0) throw new InputError('the file holds no code or data', { file });
    if (format !== 'binary' && options.loadAddress !== undefined) {
      this.warn('the load address is ignored: this file has addresses of its own');
    }
    if (named !== undefined) return this.withNamedInfo(image, named);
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
    const twin = options.part ? undefined : this.imageWithSameBytes(bytes);
    const twinAddress = twin?.segments[0].address;
    if (options.part || (!twinAddress && isDump(bytes, options.loadAddress))) return this.placeDump(bytes);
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
    this.raw = { file, address, length: bytes.length };
    return { image: address === twinAddress && twin?.entry ? { ...image, entry: twin.entry } : image };
  }

  private placeDump(bytes: Uint8Array): Contents {
    const { file } = this;
    const { dump, segment, resetVector } = readDump(bytes, file, this.options.part);
    if (resetVector === undefined) this.warn('the reset vector, at FFFF00H, holds no address in the flash');
    this.dump = dump;
    this.raw = { file, address: dump.base, length: bytes.length };
    return { image: { segments: [segment] } };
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
      throw new InputError('this is not an AS map or listing, a tulink map or an .abs file, nor a symbol file', {
        file,
      });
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
export function loadImage(file: string, bytes: Uint8Array, options: ImageOptions, files: FileSystem): LoadedImage {
  if (bytes.length === 0) throw new InputError('the file is empty', { file });
  const format = options.part ? 'binary' : formatOf(bytes, files.path.extname(file));
  return new ImageLoader(file, options, files).load(bytes, format);
}
