import { decode } from '../../chip/isa/decode';
import type { Instruction } from '../../chip/isa/instruction';
import type { Image, LineRecord, Program } from '../object/program';
import { byteAt } from '../object/segments';
import { placeOf, type Located } from './place';

/** The instruction that the image holds at a place, as it would be at its run address. */
export function decodeStored(image: Image, located: Located): Instruction | undefined {
  const { address } = located;
  const decoded = decode((at) => byteAt(image, at - address + placeOf(located)) ?? 0xff, address);
  return decoded.mnemonic === undefined ? undefined : decoded;
}

/** The instruction that a line gave, also one that is copied to its address only at run time. */
export function instructionOf(program: Program, record: LineRecord | undefined): Instruction | undefined {
  return record?.kind === 'code' ? decodeStored(program, record) : undefined;
}
