import { sizeOf } from '../common/layout';
import type { FunctionType, Type } from '../common/types';
import type { ArgumentPlace, Value, Width } from '../ir/ir';
import { RESULT_REGISTERS } from '../ir/registers';
import { type Address, type Builder, displaced, type Words } from './builder';
import { ADDRESS_TYPE, isReturnedInMemory, layOutArguments, resultWords } from './convention';
import { chunksOf } from './objects';
import { isSigned } from './scalars';

/** A larger struct is passed with a block move. */
const MAX_PUSHED_SIZE = 12;

/** An argument that has been evaluated. */
export interface Argument {
  readonly type: Type;
  /** Each at its offset in the argument. */
  readonly parts: readonly { readonly value: Value; readonly offset: number; readonly blockSize?: number }[];
}

export function scalarArgument(type: Type, words: Words): Argument {
  return { type, parts: words.map((value, index) => ({ value, offset: 4 * index })) };
}

export function recordArgument(b: Builder, type: Type, address: Address): Argument {
  const size = sizeOf(type);
  if (size > MAX_PUSHED_SIZE) return { type, parts: [{ value: b.pointerTo(address), offset: 0, blockSize: size }] };
  const parts = chunksOf(size).map(({ offset, width }) => ({
    value: b.load(displaced(address, offset), width),
    offset,
  }));
  return { type, parts };
}

/** `resultAddress` is for a result that is returned in memory. Gives what the result registers hold. */
export function emitCall(
  b: Builder,
  callee: Value,
  type: FunctionType,
  given: readonly Argument[],
  resultAddress: Address | undefined,
): Words {
  const hidden = isReturnedInMemory(type.result, b.target)
    ? [scalarArgument(ADDRESS_TYPE, [b.pointerTo(resultAddress!)])]
    : [];
  const all = [...hidden, ...given];
  const types = all.map((argument) => argument.type);
  const { passing, stackSize, calleePops } = layOutArguments(types, type, b.target);
  const args = [callee];
  const places: ArgumentPlace[] = [];
  all.forEach(({ type, parts }, index) => {
    const { register, offset: start } = passing[index];
    for (const { value, offset, blockSize } of parts) {
      const isExtended = register === undefined && type.kind !== 'record' && value.width < b.target.int.size;
      args.push(isExtended ? b.resize(value, b.target.int.size as Width, isSigned(type)) : value);
      places.push(register === undefined ? { offset: start + offset, blockSize } : { register });
    }
  });
  const [low, high] = resultWords(type.result, b.target);
  const call = b.emit('call', low ?? 0, args);
  call.call = { places, stackSize, calleePops };
  return high ? [call, b.furtherResult(call, RESULT_REGISTERS[1], high)] : low ? [call] : [];
}
