// What an instruction reads and writes, and which operands it can take.
import { bytesOf, type Instruction, isPlain, type MachineOp, type Operand, type RegisterPart } from './machine';

const ALU = new Set<MachineOp>(['add', 'sub', 'and', 'or', 'xor']);
const MULTIPLY_DIVIDE = new Set<MachineOp>(['mul', 'muls', 'div', 'divs']);
const BIT = new Set<MachineOp>(['res', 'set', 'chg', 'bit']);
const ONLY_WRITES = new Set<MachineOp>(['ld', 'lda', 'scc', 'pop', 'define', 'text-result']);
const ONLY_READS = new Set<MachineOp>(['cp', 'bit', 'push', 'call', 'release', 'text', 'indirect']);

export const isAlu = (op: MachineOp) => ALU.has(op);
/** Of the operand `a`. */
export const readsFirst = ({ op }: Instruction) => !ONLY_WRITES.has(op);
export const writesFirst = ({ op }: Instruction) => !ONLY_READS.has(op) && op !== 'bind';

function visitAddress(operand: Operand | undefined, visit: (part: RegisterPart) => void): void {
  if (operand?.kind !== 'memory') return;
  if (operand.base) visit(operand.base);
  if (operand.index) visit(operand.index);
}

/** A `bind` reads nothing. */
export function forEachUse(instruction: Instruction, visit: (part: RegisterPart) => void): void {
  const { op, a, b, uses } = instruction;
  if (op === 'bind') return;
  if (a?.kind === 'register' && readsFirst(instruction)) visit(a);
  if (b?.kind === 'register') visit(b);
  visitAddress(a, visit);
  visitAddress(b, visit);
  for (const part of uses) visit(part);
}

export function forEachDefinition(instruction: Instruction, visit: (part: RegisterPart) => void): void {
  const { a, defines } = instruction;
  if (a?.kind === 'register' && writesFirst(instruction)) visit(a);
  for (const part of defines) visit(part);
}

export function mapRegisters(
  operand: Operand | undefined,
  map: (part: RegisterPart) => RegisterPart,
): Operand | undefined {
  if (operand?.kind === 'register') return map(operand);
  if (operand?.kind !== 'memory' || !operand.base) return operand;
  const base = map(operand.base);
  const index = operand.index && map(operand.index);
  return base === operand.base && index === operand.index ? operand : { ...operand, base, index };
}

/** After allocation: the bytes of the register file that an operand names, or makes its address from. */
export function bytesIn(operand: Operand | undefined): number {
  if (operand?.kind === 'register') return bytesOf(operand);
  return operand?.kind === 'memory' ? bytesIn(operand.base) | bytesIn(operand.index) : 0;
}

export function bytesRead(instruction: Instruction): number {
  const { op, a, b, uses } = instruction;
  if (op === 'bind') return 0;
  let bytes = bytesIn(b);
  if (a?.kind !== 'register') bytes |= bytesIn(a);
  else if (op === 'extz' || op === 'exts' || op === 'mul' || op === 'muls')
    bytes |= bytesOf(a) & (bytesOf(a) >> (a.size / 2));
  else if (readsFirst(instruction)) bytes |= bytesOf(a);
  for (const part of uses) bytes |= bytesOf(part);
  return bytes;
}

export function bytesWritten(instruction: Instruction): number {
  const { a, b, defines, clobbers } = instruction;
  let bytes = clobbers;
  if (a?.kind === 'register' && writesFirst(instruction)) bytes |= bytesOf(a);
  if (a?.kind === 'memory' && a.increment) bytes |= bytesIn(a);
  if (b?.kind === 'memory' && b.increment) bytes |= bytesIn(b);
  for (const part of defines) bytes |= bytesOf(part);
  return bytes;
}

/** Whether the CPU has the instruction with these operands. */
export function isEncodable({ op, size }: Instruction, a: Operand | undefined, b: Operand | undefined): boolean {
  const isMove = op === 'ld' || op === 'cp' || ALU.has(op);
  if (a?.kind === 'memory') {
    if (op === 'push') return size < 4;
    if (BIT.has(op)) return size === 1;
    if (!isMove || b?.kind === 'memory') return op === 'bind' || op === 'define';
    return b?.kind === 'register' ? isPlain(b) : size < 4;
  }
  if (a?.kind !== 'register') return true;
  if (b?.kind === 'memory') return (isMove || op === 'lda' || MULTIPLY_DIVIDE.has(op)) && isPlain(a);
  return b?.kind !== 'register' || isPlain(a) || (op === 'ld' && isPlain(b));
}
