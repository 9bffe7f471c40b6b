import { hexDigits } from '../../base/hex';
import { grouped } from '../../base/numbers';
import { RAM_END, RAM_START } from '../../chip/memory-map';
import { sizeOf } from '../debug-info/symbol-index';
import { formatSymbolLine, SYMBOL_FILE_HEADER, SYMBOL_NAME } from '../images/listings/symbol-file';
import type { ProgramSymbol } from '../object/program';
import type { AddressRange } from '../object/sections';
import type { BuildResult } from './build';

export interface MemoryUse {
  readonly flash: number;
  readonly internalRam: number;
  readonly externalRam: number;
}

/** A dump starts at 0 too, but goes on past the RAM. */
const isInternal = ({ start, end }: AddressRange) => start < RAM_END && end <= RAM_END;

/** Bytes that are in several ranges count once. */
function bytesIn(ranges: readonly AddressRange[]): number {
  let total = 0;
  let reached = 0;
  for (const { start, end } of ranges.toSorted((a, b) => a.start - b.start)) {
    total += Math.max(end - Math.max(start, reached), 0);
    reached = Math.max(reached, end);
  }
  return total;
}

/** Without the stack and the heap, which take what is left. */
export function memoryUse({ program, sections }: BuildResult): MemoryUse {
  const image = program.segments.map(({ address, bytes }) => ({ start: address, end: address + bytes.length }));
  const lines = program.lines.map(({ address, length }) => ({ start: address, end: address + length }));
  const placed = sections.map(({ base, size, type }) => ({ start: base, end: base + size, type }));
  return {
    flash: bytesIn(image.filter((range) => !isInternal(range))),
    internalRam: bytesIn(
      [...image, ...lines, ...placed].filter((range) => isInternal(range) && range.start >= RAM_START),
    ),
    externalRam: bytesIn(placed.filter((range) => range.type === 'data' && !isInternal(range))),
  };
}

export function formatMemoryUse(result: BuildResult): string {
  const { flash, internalRam, externalRam } = memoryUse(result);
  const { ramGap } = result.chip;
  const ramSize = RAM_END - RAM_START - (ramGap ? ramGap.end - ramGap.start : 0);
  const share = `${((100 * internalRam) / ramSize).toFixed(1)}% of ${ramSize / 1024} KB`;
  const external = externalRam > 0 ? [`External RAM: ${grouped(externalRam)} bytes`] : [];
  return [`Flash: ${grouped(flash)} bytes`, `RAM: ${grouped(internalRam)} bytes (${share})`, ...external, ''].join(
    '\n',
  );
}

const byAddress = (symbols: readonly ProgramSymbol[]) => symbols.toSorted((a, b) => a.value - b.value);

/** Where each module's sections and each label went. */
export function formatMap(result: BuildResult, shownPath: (path: string) => string): string {
  const address = (value: number | undefined) => (value === undefined ? '' : hexDigits(value, 6)).padEnd(7);
  const row = (at: number, storedAt: number | undefined, size: number | string, name: string, place: string) =>
    `${address(at)}  ${address(storedAt)}  ${String(size).padStart(8)}  ${name.padEnd(32)} ${place}`.trimEnd();
  const heading = (place: string) => `Address  Stored       Size  ${'Name'.padEnd(32)} ${place}`;
  const sections = result.sections
    .filter(({ size }) => size > 0)
    .toSorted((a, b) => a.base - b.base)
    .map(({ base, loadOffset, hasBytes, size, name, modulePath }) => {
      const module = shownPath(modulePath.replace(/ \(assembly\)$/, ''));
      return row(base, hasBytes && loadOffset !== 0 ? base + loadOffset : undefined, size, name, module);
    });
  const symbols = byAddress(result.program.symbols)
    .filter(({ local, kind, name }) => !local && (kind !== 'constant' || name.startsWith('__')))
    .map((symbol) => {
      const { value, storedAt, size, kind, name, definedAt } = symbol;
      const place = definedAt ? `${shownPath(definedAt.file)}:${definedAt.line}` : '';
      return row(value, storedAt, size ?? (kind === 'data' ? sizeOf(symbol) : ''), name, place);
    });
  return [
    ...['TLCS-900 map, format 1', '', formatMemoryUse(result)],
    ...['Sections', heading('Module'), ...sections, ''],
    ...['Symbols', heading('Defined at'), ...symbols, ''],
  ].join('\n');
}

/** Lines of `name equ address`. A name that several modules have gets a number. */
export function formatSymbols({ program }: BuildResult): string {
  const counts = new Map<string, number>();
  const lines = byAddress(program.symbols)
    .filter(({ local, name, value }) => !local && SYMBOL_NAME.test(name) && Number.isInteger(value) && value >= 0)
    .map((symbol) => {
      const { name, value, kind, storedAt } = symbol;
      const count = (counts.get(name) ?? 0) + 1;
      counts.set(name, count);
      const unique = count > 1 ? `${name}.${count}` : name;
      return formatSymbolLine({ name: unique, address: value, kind, length: sizeOf(symbol), storedAt });
    });
  return [SYMBOL_FILE_HEADER, ...lines, ''].join('\n');
}
