import type { SourceRange } from '../../base/diagnostics';
import type { Budget } from '../errors/limits';
import type { Reporter } from '../errors/reporter';
import type { Value } from '../expressions/values';
import type { BuildOutput } from './output';
import type { AddressRange, Extent, InputSection, Relocation } from './sections';
import type { AssemblySymbol } from './symbol';

/** Something that is linked: a source module, or a module that Toshiba's tools have assembled. */
export interface Unit {
  readonly path: string;
  readonly sections: readonly InputSection[];
  /** What it has put at fixed addresses outside its sections, which the linker must keep clear of. */
  readonly absoluteRanges?: readonly AddressRange[];
  readonly allSymbols: readonly AssemblySymbol[];
  /** Gives its bytes, symbols and section sizes for the current pass. */
  run(): void;
  exported(name: string): AssemblySymbol | undefined;
}

/** What the build driver offers the units that it assembles and the linker that places them. */
export interface BuildContext {
  /** Counted from 1. */
  readonly pass: number;
  /** In the order of linking. */
  readonly units: Unit[];
  readonly budget: Budget;
  readonly output: BuildOutput;
  readonly reporter: Reporter;
  /** Something has moved, so this pass is not the last. */
  requestPass(cause?: AssemblySymbol): void;
  assign(symbol: AssemblySymbol, value: Value, relocation?: Relocation): void;
  /** Looks among the units that are linked already. */
  peekExport(name: string, asker?: Unit): AssemblySymbol | undefined;
  /** After the first pass, this also takes a module from a library. */
  findExport(name: string, asker: Unit): AssemblySymbol | undefined;
  claimPublic(symbol: AssemblySymbol, range: SourceRange, unit: Unit): void;
  /** Of an output section, or of the input sections of a name, as of the last link. */
  extentOf(name: string): Extent | undefined;
}
