import { ADDRESS_MASK, SFR_END } from '../../../../chip/memory-map';
import type { Value, Width } from '../../ir/ir';
import { isSamePlace } from '../../ir/memory';
import { maskOf, XBC, XIX, XIY } from '../../ir/registers';
import { isCommutative, isConstant } from '../../ir/values';
import { isAlu } from '../machine/effects';
import { type AluOp, immediate, type Operand, type RegisterPart } from '../machine/machine';
import { bitOperation } from './arithmetic';
import type { Environment, Selection } from './selection';

/** Some SFRs forbid read-modify-write instructions, so a place that could be one of them is read and written apart. */
function allowsModification({ sfrAt }: Environment, { args: [base, value], constant, isVolatile }: Value): boolean {
  if (base.op === 'global') return Boolean(base.symbol!.isInMemory) || !isVolatile;
  if (!isConstant(base)) return base.op === 'slot' || !isVolatile;
  return Array.from({ length: value.width }, (_, byte) => (base.constant + constant + byte) & ADDRESS_MASK).every(
    (address) => address >= SFR_END || (sfrAt(address, 'read')?.rmw && sfrAt(address, 'write')?.rmw),
  );
}

/** The CPU stores no 32-bit constant. */
function storable(s: Selection, value: Value): Operand {
  return value.width === 4 ? s.register(value) : s.registerOrImmediate(value);
}

function modifyInPlace(s: Selection, store: Value): boolean {
  const value = store.args[1];
  const op = value.op as AluOp;
  const width = value.width as Width;
  if (!s.waits(value) || !isAlu(op) || !allowsModification(s.environment, store)) return false;
  const isOld = (side: Value) =>
    s.waits(side, 'load') && isSamePlace(side, store) && side.isVolatile === store.isVolatile;
  const [old, operand] = isCommutative(op) && isOld(value.args[1]) ? value.args.toReversed() : value.args;
  if (!isOld(old)) return false;
  const bit = isConstant(operand) && (width === 1 || !store.isVolatile) && bitOperation(op, operand.constant, width);
  if (bit) s.emit(bit[0], 1, s.address(store.args[0], store.constant + (bit[1] >> 3)), immediate(bit[1] & 7));
  else {
    const source = storable(s, operand);
    s.emit(op, width, s.memory(store), source);
  }
  return true;
}

export function selectStore(s: Selection, store: Value): void {
  const value = store.args[1];
  if ((value.op === 'undefined' && !store.isVolatile) || modifyInPlace(s, store)) return;
  const source = storable(s, value);
  s.emit('ld', value.width as Width, s.memory(store), source);
}

export function emitBlockMove(
  s: Selection,
  to: RegisterPart,
  from: RegisterPart,
  size: number,
  elementSize = 2 - (size % 2),
): void {
  const uses = [s.fn.fixedRegister(XIX, 4), s.fn.fixedRegister(XIY, 4), s.fn.fixedRegister(XBC, 2)];
  [to, from, immediate(size / elementSize)].forEach((source, index) =>
    s.emit('ld', uses[index].size, uses[index], source),
  );
  const move = s.emit('text', 4);
  move.text = `${elementSize === 2 ? 'ldirw' : 'ldir'}\t(xix+),(xiy+)`;
  move.uses = uses;
  move.clobbers = move.saved = maskOf(XIX) | maskOf(XIY) | maskOf(XBC, 2);
}

/** The first element is cleared, and a block move hands it on from each to the next. */
export function selectClear(s: Selection, { args: [address], constant: size }: Value): void {
  const start = s.register(address);
  const first = size % 2 === 0 ? 2 : 1;
  s.emit('ld', first, { kind: 'memory', base: start, offset: 0 }, immediate(0));
  if (size === first) return;
  const next = s.fn.newRegister(4);
  s.emit('lda', 4, next, { kind: 'memory', base: start, offset: first });
  emitBlockMove(s, next, start, size - first, first);
}
