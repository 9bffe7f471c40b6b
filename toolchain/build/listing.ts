import { hexBytes, hexDigits } from '../../base/hex';
import type { Module } from '../assembler/module/module';
import type { Observer } from '../assembler/module/observer';
import type { Statement } from '../assembler/syntax/statement';
import type { LineRecord, ProgramSymbol } from '../object/program';
import type { Named } from '../object/symbol';
import type { BuildResult } from './build';

const BYTES_PER_ROW = 8;
const MAX_ROWS_PER_LINE = 32;
const MAX_LINES = 1_000_000;

interface Row {
  readonly number: number;
  /** `+` in an expansion, `-` where skipped. */
  readonly mark: string;
  readonly text: string;
  address?: number;
  code?: string[];
}

function formatRow({ number, mark, text, address, code = [''] }: Row): string[] {
  return code.map((part, index) => {
    const place = address === undefined ? '' : hexDigits(address + index * BYTES_PER_ROW, 6);
    const head = index === 0 ? String(number).padStart(6) + mark : '';
    return `${head.padEnd(7)} ${place.padEnd(6)}  ${part.padEnd(3 * BYTES_PER_ROW)}${index === 0 ? text : ''}`.trimEnd();
  });
}

class Lister implements Observer {
  readonly lines: string[] = [];
  private row: Row | undefined;
  private file = '';

  flush(): void {
    if (this.row) this.lines.push(...formatRow(this.row));
    this.row = undefined;
  }

  statement(statement: Statement, _kind: unknown, module: Module): void {
    this.begin(statement, module.expansion ? '+' : ' ', module);
  }

  passedOver(statement: Statement, reason: 'inactive' | 'stored', module: Module): void {
    if (!module.expansion) this.begin(statement, reason === 'inactive' ? '-' : ' ', module);
  }

  private begin({ source, number, line }: Statement, mark: string, { settings, expansion }: Module): void {
    this.flush();
    if (!settings.listing || this.lines.length >= MAX_LINES) return;
    if (source.path !== this.file && !expansion) {
      if (this.file) this.lines.push('');
      this.lines.push(`File ${source.path}`);
      this.file = source.path;
    }
    this.row = { number, mark, text: line.text };
  }

  name({ kind, value }: Named, _place: unknown, isDefinition: boolean): void {
    if (!this.row || !isDefinition || typeof value !== 'number') return;
    if (kind === 'code') this.row.address = value;
    else this.row.code = [`= ${hexDigits(value)}`];
  }

  emission({ address, length }: LineRecord, bytes: Uint8Array): void {
    if (!this.row) return;
    const shown = Math.min(bytes.length, BYTES_PER_ROW * MAX_ROWS_PER_LINE);
    const code = [];
    for (let at = 0; at < shown; at += BYTES_PER_ROW) code.push(hexBytes(bytes.subarray(at, at + BYTES_PER_ROW)));
    if (length > shown) code.push(shown === 0 ? `(${length} reserved)` : `(${length - shown} more)`);
    this.row.address = address;
    this.row.code = code;
  }

  message(text: string): void {
    this.flush();
    if (this.lines.length < MAX_LINES) this.lines.push(`Message: ${text}`);
  }
}

function symbolTable(symbols: readonly ProgramSymbol[]): string[] {
  const keyed = symbols.map((symbol) => ({ symbol, key: symbol.name.toLowerCase() }));
  keyed.sort((a, b) => (a.key < b.key ? -1 : 1));
  return keyed.map(
    ({ symbol: { name, value, kind } }) => `${hexDigits(value, 6).padStart(14)}  ${kind.padEnd(8)}  ${name}`,
  );
}

/** Every line with its address and bytes, expansions included, and then the symbols. */
export function formatListing(result: BuildResult): string {
  const lister = new Lister();
  result.replay(lister);
  lister.flush();
  const cut = lister.lines.length >= MAX_LINES ? [`(the listing stops after ${MAX_LINES} lines)`] : [];
  const symbols = symbolTable(result.program.symbols);
  return ['TLCS-900 listing, format 1', '', ...lister.lines, ...cut, '', 'Symbols', ...symbols, ''].join('\n');
}
