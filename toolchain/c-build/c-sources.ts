import { InputError } from '../../base/diagnostics';
import type { FileSystem } from '../../base/files';
import { pathKey } from '../../base/find-file';
import type { Corrections } from '../../chip/corrections';
import { CorrectedChip } from '../../chip/corrections/corrected-chip';
import type { Abi, COptions } from '../c/common/options';
import { exportHeader } from '../export/header';
import { compileFile } from './compile-file';
import type { CompiledFile } from './compiled-file';
import { Library, libraryOptions } from './library';
import { abiMark, DEFAULT_ABI, type CSettings } from './settings';

/** What of a build's options concerns C. */
export interface CBuildOptions {
  readonly includePaths?: readonly string[];
  readonly defines?: Readonly<Record<string, string | number>>;
  readonly c?: CSettings;
  readonly corrections?: Corrections;
  readonly crystalHz?: number;
}

const USUAL_CRYSTAL_HZ = 10_000_000;
const CHIP_HEADER = 'include/tmp92cz26a.generated.h';

function withCorrectedHeader(files: FileSystem, folder: string, corrections: Corrections): FileSystem {
  const header = pathKey(files.path.resolve(folder, CHIP_HEADER), files.path);
  let text: string | undefined;
  const openText = (path: string) =>
    pathKey(path, files.path) === header
      ? (text ??= exportHeader(new CorrectedChip(corrections)))
      : files.openText?.(path);
  return { ...files, openText };
}

/** The compiler and the library, set up for one build. */
export class CSources {
  readonly abi: Abi;
  readonly options: COptions;
  /** Has the chip's header with the project's corrections. */
  readonly files: FileSystem;
  readonly library: Library;

  constructor({ includePaths, defines = {}, c = {}, corrections = {}, crystalHz }: CBuildOptions, files: FileSystem) {
    const { cFolder } = files;
    if (cFolder === undefined) throw new InputError('the C library was not found: install tlcs900 again');
    const isCorrected = Object.keys(corrections).length > 0;
    const isUsualCrystal = (crystalHz ?? USUAL_CRYSTAL_HZ) === USUAL_CRYSTAL_HZ;
    const chipDefines: COptions['defines'] = isUsualCrystal ? {} : { __CRYSTAL_HZ__: `${Math.round(crystalHz!)}UL` };
    this.abi = c.abi ?? DEFAULT_ABI;
    this.files = isCorrected ? withCorrectedHeader(files, cFolder, corrections) : files;
    this.library = new Library(
      this.abi,
      cFolder,
      this.files,
      isCorrected || !isUsualCrystal ? { defines: chipDefines, corrections } : undefined,
    );
    const texts = Object.entries(defines).map(([name, value]) => [name, String(value)] as const);
    this.options = {
      ...libraryOptions(this.abi, cFolder, files),
      optimize: c.optimize ?? 2,
      isLibrary: false,
      unsignedChar: c.unsignedChar,
      bitFieldsFromBitZero: c.bitFieldsFromBitZero,
      permissive: c.permissive,
      corrections,
      includeFolders: includePaths,
      defines: { ...chipDefines, ...Object.fromEntries(texts) },
    };
  }

  compile(path: string): CompiledFile {
    if ((this.files.openText?.(path) ?? this.files.readFile(path)) === undefined)
      throw new InputError('there is no such file', { file: path });
    return compileFile(path, this.options, this.files, this.library.compiler);
  }

  /** As `build -S` writes it. */
  assemblyOf({ assembly }: CompiledFile): string {
    return `${abiMark(this.abi)}\n${assembly}`;
  }
}
