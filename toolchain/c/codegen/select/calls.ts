// Calls, assembly and the other instructions that have their operands in fixed registers.
import { CONTROL_REGISTERS } from '../../../../chip/isa/registers';
import type { Value, Width } from '../../ir/ir';
import { RESULT_REGISTERS } from '../../ir/registers';
import { isComputed } from '../../ir/values';
import { immediate, type Instruction, type Operand, type RegisterPart } from '../machine/machine';
import { emitBlockMove } from './memory';
import type { Selection } from './selection';

/** All the values are made first, so that nothing comes between the moves and the instruction that needs them. */
export function moveToRegisters(s: Selection, values: readonly Value[], places: readonly number[]): RegisterPart[] {
  for (const value of values) if (isComputed(value)) s.register(value);
  return values.map((value, index) => {
    const fixed = s.fn.fixedRegister(places[index], value.width as Width);
    if (isComputed(value)) s.emit('ld', fixed.size, fixed, s.register(value));
    else s.move(fixed, value);
    return fixed;
  });
}

/** For `parameter` and `result`, and for a call's own value. */
export function takeFromRegisters(s: Selection, instruction: Instruction, values: readonly Value[]): void {
  instruction.defines = values.map(({ op, constant, width }) =>
    s.fn.fixedRegister(op === 'call' ? RESULT_REGISTERS[0] : constant, width as Width),
  );
  values.forEach((value, index) => s.setResult(value, s.copyOperand(instruction.defines[index], value.width as Width)));
}

function pushArguments(s: Selection, { call, args }: Value): void {
  const pushed = call!.places.flatMap(({ offset, blockSize }, index) =>
    offset === undefined ? [] : { offset, blockSize, value: args[index + 1] },
  );
  let top = call!.stackSize;
  const lowerTo = (offset: number) => {
    if (offset < top) s.emit('release', 4, immediate(offset - top));
    top = offset;
  };
  for (const { offset, blockSize, value } of pushed.sort((a, b) => b.offset - a.offset)) {
    if (blockSize === undefined) {
      lowerTo(offset + value.width);
      s.emit('push', value.width as Width, value.width === 4 ? s.register(value) : s.operand(value));
      top = offset;
    } else {
      lowerTo(offset);
      emitBlockMove(s, readRegister(s, 'XSP', 4), s.register(value), blockSize);
    }
  }
  lowerTo(0);
}

/** `results` are those that are used. */
export function selectCall(s: Selection, value: Value, results: readonly Value[]): void {
  const { places, stackSize, calleePops } = value.call!;
  const [callee, ...args] = value.args;
  pushArguments(s, value);
  const target: Operand = s.registerOrImmediate(callee);
  const inRegisters = places.flatMap(({ register }, index) =>
    register === undefined ? [] : { register, value: args[index] },
  );
  const uses = moveToRegisters(
    s,
    inRegisters.map(({ value }) => value),
    inRegisters.map(({ register }) => register),
  );
  const call = s.emit('call', 4, target);
  call.uses = uses;
  call.clobbers = call.saved = s.environment.clobbersOf(callee.constant === 0 ? callee.symbol : undefined);
  call.amount = calleePops ? stackSize : 0;
  if (!calleePops && stackSize > 0) s.emit('release', 4, immediate(stackSize));
  takeFromRegisters(s, call, results);
}

export function selectAssembly(s: Selection, { assembly, args }: Value, results: readonly Value[]): void {
  const uses = moveToRegisters(s, args, assembly!.inputs);
  const instruction = s.emit('assembly', 4);
  instruction.text = assembly!.text;
  instruction.uses = uses;
  instruction.clobbers = assembly!.clobbers;
  instruction.saved = assembly!.saved;
  takeFromRegisters(s, instruction, results);
}

const isControl = (name: string) => CONTROL_REGISTERS.some((register) => register.name === name);
/** These are reached only through the stack. */
const isStatus = (name: string) => name === 'SR' || name === 'F';

export function readRegister(s: Selection, name: string, width: Width): RegisterPart {
  const result = s.fn.newRegister(width);
  const source = name.toLowerCase();
  s.emit('text-result', width, result).text = isStatus(name)
    ? `push\t${source}\npop\t%`
    : `${isControl(name) ? 'ldc' : 'ld'}\t%,${source}`;
  return result;
}

export function writeRegister(s: Selection, name: string, value: RegisterPart): void {
  const target = name.toLowerCase();
  s.emit('text', value.size, value).text = isStatus(name)
    ? `push\t%\npop\t${target}`
    : `${isControl(name) ? 'ldc' : 'ld'}\t${target},%`;
}
