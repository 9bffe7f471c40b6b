import { decode } from '../../chip/isa/decode';
import type { Instruction } from '../../chip/isa/instruction';
import type { LineRecord, Program } from '../object/program';
import { byteAt } from '../object/segments';

/** The instruction that a line gave, also one that is copied to its address only at run time. */
export function instructionOf(program: Program, record: LineRecord | undefined): Instruction | undefined {
  if (record?.kind !== 'code') return undefined;
  const { address, storedAt = address } = record;
  const decoded = decode((at) => byteAt(program, at - address + storedAt) ?? 0xff, address);
  return decoded.mnemonic === undefined ? undefined : decoded;
}
