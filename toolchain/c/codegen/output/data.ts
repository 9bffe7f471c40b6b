import { sizeOf } from '../../common/layout';
import type { StaticData, Variable } from '../../common/symbols';
import type { GlobalSymbol } from '../../ir/ir';
import { qualified, type SymbolTable } from '../../lower/symbols';
import { offsetText } from './format';
import type { AssemblyWriter, Section } from './writer';

const BYTES_PER_LINE = 16;
const MIN_FILL = 24;
const PREFIXES = ['', 't', 'n', 'f'];
const DIRECTIVES = ['', 'db', 'dw', 'dp', 'dl'];

/** As cc900 does, a variable with an initialiser goes to `f_data` even if that is zero; `ilp32` saves the flash. */
export function sectionOf(
  variable: Variable,
  addressSize: number,
  isToshiba: boolean,
): Section & { hasContents: boolean } {
  const { data, section, alignment, type } = variable;
  const { isConst, isVolatile } = qualified(type);
  const isReadOnly = Boolean((isConst && !isVolatile) || variable.isStringLiteral) && addressSize === 3;
  const isZero =
    !data || (!isToshiba && !section && data.relocations.length === 0 && data.bytes.every((byte) => byte === 0));
  const kind = isReadOnly ? 'const' : isZero ? 'area' : 'data';
  return {
    name: section ?? `${PREFIXES[addressSize]}_${kind}`,
    type: isReadOnly ? 'romdata' : 'data',
    addressSize,
    alignment: Math.max(alignment, 1),
    hasContents: kind !== 'area',
  };
}

function writeBytes(bytes: Uint8Array, write: (text: string) => void): void {
  for (let at = 0; at < bytes.length;) {
    let end = at;
    while (end < bytes.length && bytes[end] === bytes[at]) end++;
    if (end - at >= MIN_FILL) write(`\tdfb\t${end - at},${bytes[at]}`);
    else write(`\tdb\t${bytes.subarray(at, (end = at + BYTES_PER_LINE)).join(',')}`);
    at = end;
  }
}

export function writeTemplate(writer: AssemblyWriter, { name, constantData }: GlobalSymbol): void {
  const section = { name: 'f_const', type: 'romdata', addressSize: 3, alignment: 2 } as const;
  writer.addPiece({ symbol: name, binding: 'local', kind: 'variable', isKept: false }, section, () => {
    writer.add(`${name}:`);
    writeBytes(constantData!.bytes, (text) => writer.add(text));
  });
}

export function writeVariable(
  writer: AssemblyWriter,
  variable: Variable,
  hasContents: boolean,
  symbols: SymbolTable,
): void {
  const write = (text: string) => writer.add(text, variable.position);
  const { bytes, relocations }: StaticData = variable.data ?? { bytes: new Uint8Array(), relocations: [] };
  const size = Math.max(sizeOf(variable.type), bytes.length);
  write(`${symbols.of(variable).name}:`);
  if (!hasContents) return write(`\tdsb\t${size}`);
  let at = 0;
  for (const { offset, size, target, addend } of relocations) {
    const address = writer.nameOf(symbols.of(target)) + offsetText(addend);
    writeBytes(bytes.subarray(at, offset), write);
    write(`\t${DIRECTIVES[Math.min(size, 4)]}\t${address}`);
    at = offset + Math.min(size, 4);
  }
  writeBytes(bytes.subarray(at), write);
  if (size > bytes.length) write(`\tdfb\t${size - bytes.length},0`);
}
