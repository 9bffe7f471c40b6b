import { weakestBasis, withBasis } from '../../../chip/basis';
import { isAddress } from '../../../chip/memory-map';
import { codeOf, fieldBits, fieldInUse, type Sfr, type SfrField } from '../../../chip/sfr/table';
import type { Machine } from '../../../emulator/machine';
import { sizeOf } from '../../../toolchain/debug-info/symbol-index';
import type { ProgramSymbol } from '../../../toolchain/object/program';
import type { CObject } from '../../debug/c/storage';
import { compileExpression } from '../../debug/expressions/compile';
import { formatBoth, formatValue, type Radix } from '../../debug/expressions/format';
import {
  elementSizeOf,
  memoryValue,
  registerValue,
  sfrFieldValue,
  sfrValue,
  storedOf,
  storedPlus,
  type ExpressionScope,
  type LiveValue,
  type Stored,
} from '../../debug/expressions/values';

/** The views also show what only the emulator knows. */
export interface ViewScope extends ExpressionScope {
  readonly machine: Machine;
}

/** A row of the Variables view. It holds no values, only the ways to get them, so it never goes stale. */
export interface Item {
  readonly name: string;
  readonly text: (radix: Radix) => string;
  /** What setting it changes. */
  readonly value?: LiveValue;
  /** What a row of C shows. */
  readonly object?: CObject;
  /** Gives that what the user has made of the text that was shown in `radix`. Throws `ExpressionError`. */
  readonly set?: (text: string, radix: Radix) => void;
  /** The data label that it shows. */
  readonly symbol?: ProgramSymbol;
  readonly expression?: string;
  /** The tooltip. */
  readonly type?: string;
  /** Where the memory view opens. */
  readonly address?: () => number;
  readonly stored?: Stored;
  readonly children?: () => Item[];
  readonly elements?: { readonly count: number; at(index: number): Item };
}

const PREVIEWED_ELEMENTS = 8;
const PREVIEWED_CHARACTERS = 60;

const joined = (...parts: (string | false | undefined)[]) => parts.filter(Boolean).join(' ');
const numberText = ({ get, bits }: LiveValue, radix: Radix) =>
  radix === 'hex' ? formatBoth(get(), bits) : formatValue(get(), bits, radix);

export function textItem(name: string, text: () => string): Item {
  return { name, text };
}

export function groupItem(name: string, children: () => Item[], text = () => ''): Item {
  return { name, text, children };
}

function partsOfRegister(name: string): string[] {
  const [, pair, bank] = /^X(WA|BC|DE|HL|I[XYZ]|SP)(\d?)$/.exec(name) ?? [];
  if (!pair) return [];
  const bytes = /^(I|S)/.test(pair) ? [] : [...pair];
  return [...[pair, ...bytes].map((part) => (bank ? `R${part}${bank}` : part)), `Q${pair}${bank}`];
}

export function registerItem(scope: ViewScope, name: string): Item {
  const value = registerValue(scope.target, name)!;
  const { get, bits = 0 } = value;
  const parts = partsOfRegister(name.toUpperCase());
  const label = () => {
    const isNamed = bits > 16 && isAddress(get()) && (scope.view.labelAt(get()) ?? scope.view.dataAt(get()));
    return isNamed && `<${scope.view.describe(get())}>`;
  };
  return {
    name,
    value,
    expression: name,
    text: (radix) => joined(formatValue(get(), bits, radix), label()),
    address: bits > 16 ? get : undefined,
    children: parts.length > 0 ? () => parts.map((part) => registerItem(scope, part)) : undefined,
  };
}

function fieldItem({ target }: ViewScope, sfr: Sfr, field: SfrField): Item {
  const value = sfrFieldValue(target, sfr, field);
  const register = sfrValue(target, sfr);
  const text = (radix: Radix) => {
    const whole = register.get();
    const code = codeOf(field, value.get());
    const shown = joined(
      formatValue(value.get(), field.width, radix),
      code && `(${code.meaning})`,
      !fieldInUse(sfr, field, whole) && '(not used in this mode)',
    );
    return withBasis(shown, weakestBasis(field.basis, code?.basis ?? field.basis));
  };
  const type = `${field.width > 1 ? 'bits' : 'bit'} ${fieldBits(field)}, ${field.access}: ${field.doc}`;
  return { name: field.name, value, text, type, expression: `${sfr.name}.${field.name}` };
}

export function sfrItem(scope: ViewScope, sfr: Sfr): Item {
  const { name, address, size, fields } = sfr;
  if (size > 4) return dataItem(scope, { name, value: address, kind: 'data', count: size });
  const value = sfrValue(scope.target, sfr);
  return {
    name,
    value,
    expression: `(${name})`,
    type: sfr.title,
    text: (radix) => withBasis(formatValue(value.get(), value.bits, radix), sfr.basis),
    address: () => address,
    children: fields.length > 0 ? () => fields.map((field) => fieldItem(scope, sfr, field)) : undefined,
  };
}

function stringAt({ machine }: ViewScope, address: number, length: number, stored?: Stored): string | undefined {
  const bytes = new Uint8Array(Math.min(length, PREVIEWED_CHARACTERS));
  const at = stored?.();
  if (at) machine.peripherals.memories.read(at, bytes);
  else machine.chip.bus.peekInto(bytes, address);
  const text = /^([ -~\r\n\t]{3,})\0*$/.exec(String.fromCharCode(...bytes))?.[1];
  return text && JSON.stringify(text) + (text.length === PREVIEWED_CHARACTERS ? '…' : '');
}

export function dataItem(scope: ViewScope, symbol: ProgramSymbol): Item {
  const { name, value: address } = symbol;
  const size = elementSizeOf(symbol);
  const count = Math.floor(sizeOf(symbol) / size);
  const stored = storedOf(scope, symbol);
  const element = (index: number): Item => {
    const value = memoryValue(
      scope.target,
      () => address + index * size,
      size,
      storedPlus(stored, () => index * size),
    );
    const expression = index === 0 ? `(${name})` : `(${name}+${index * size})`;
    return {
      name: `[${index}]`,
      value,
      expression,
      address: value.address,
      stored: value.stored,
      text: (radix) => numberText(value, radix),
    };
  };
  const type = `${['byte', 'word', '3 bytes', 'long'][size - 1]}${count > 1 ? `[${count}]` : ''}`;
  if (count <= 1) return { ...element(0), name, symbol, type };
  const text = (radix: Radix) => {
    const shown = Array.from({ length: Math.min(count, PREVIEWED_ELEMENTS) }, (_, index) =>
      formatValue(element(index).value!.get(), 8 * size, radix),
    );
    const list = `[${shown.join(', ')}${count > shown.length ? ', …' : ''}]`;
    return (size === 1 && stringAt(scope, address, count, stored)) || list;
  };
  return {
    name,
    symbol,
    type,
    text,
    expression: name,
    address: () => address,
    stored,
    elements: { count, at: element },
  };
}

/** Throws `ExpressionError`. */
export function expressionItem(text: string, scope: ViewScope): Item {
  const value = compileExpression(text, scope);
  const { text: name, sfr, field, symbol } = value;
  if (sfr) return { ...(field ? fieldItem(scope, sfr, field) : sfrItem(scope, sfr)), name };
  if (value.isRegister && registerValue(scope.target, name)) return registerItem(scope, name);
  if (symbol?.kind === 'data') {
    // A label is an address, as in the assembler; what it labels is what the user is after.
    const data = dataItem(scope, symbol);
    return { ...data, name, text: (radix) => `${formatValue(symbol.value, 24, radix)} → ${data.text(radix)}` };
  }
  if (symbol?.kind === 'code')
    return {
      name,
      value,
      address: value.get,
      stored: value.stored,
      text: (radix) => formatValue(symbol.value, 24, radix),
    };
  const address = value.address ?? (value.bits === undefined ? value.get : undefined);
  return { name, value, address, stored: value.stored, text: (radix) => numberText(value, radix) };
}
