// Side exits before an instruction, for what the debugger must hear of.
import type { Guard, GuardOperator } from '../../../base/guard';
import type { Operand } from '../../../chip/isa/instruction';
import { REG } from '../../../chip/isa/registers';
import { ADDRESS_MASK, RAM_END } from '../../../chip/memory-map';
import { DATA_PAGE } from '../../bus/external-space';
import { CALL_STACK } from '../../cpu/call-stack';
import { MEMORY_LAYOUT, PAGE_MASK, PAGE_SIZE, TRAP, trapsForSize } from '../../state/linear-memory';
import type { InstructionBuilder } from './instruction-builder';
import { pageEntry } from './layout';
import * as wasm from './wasm';
import { add, and, eqz, ge_u, getLocal, gt_u, load, lt_u, setLocal, sub, when, type WasmValue } from './wasm';

const FLOOR = MEMORY_LAYOUT.callStack + CALL_STACK.floor;
const RETURN_ADDRESS_BYTES = 4;
/** Below any floor. */
const UNKNOWN = 0;

const OPERATORS: Record<GuardOperator, (a: WasmValue, b: WasmValue) => WasmValue> = {
  '==': wasm.eq,
  '!=': wasm.ne,
  '<': lt_u,
  '<=': (a, b) => ge_u(b, a),
  'signed <': wasm.lt_s,
  'signed <=': wasm.le_s,
  '&': and,
  '|': wasm.or,
  '^': wasm.xor,
  '+': add,
  '-': sub,
  '*': wasm.mul,
  '<<': wasm.shl,
  '>>': wasm.shr_u,
  'signed >>': wasm.shr_s,
};

/** Leaves the instruction to the interpreter if its breakpoint may be hit, or if XSP may pass the call stack's floor. */
export function checkPreconditions(builder: InstructionBuilder, guard: Guard | undefined): void {
  if (guard) builder.sideExitIf(evaluate(builder, guard));
  const lowered = loweredStackPointer(builder);
  if (lowered !== undefined) builder.sideExitIf(lt_u(and(lowered, ADDRESS_MASK), load(4, FLOOR)));
}

function evaluate(builder: InstructionBuilder, guard: Guard): WasmValue {
  switch (guard.kind) {
    case 'constant':
      return guard.value | 0;
    case 'register':
      return builder.fn.register(guard.code, guard.size);
    case 'memory':
      return peek(builder, evaluate(builder, guard.address), guard.size);
    case 'remainder':
      return wasm.rem_u(evaluate(builder, guard.dividend), guard.divisor | 0);
    case 'binary':
      return OPERATORS[guard.operator](evaluate(builder, guard.left), evaluate(builder, guard.right));
  }
}

/** Takes a side exit for all but plain memory that compiled code may read. */
function peek(builder: InstructionBuilder, unmasked: WasmValue, size: number): WasmValue {
  const { fn } = builder;
  const address = fn.hold(and(unmasked, ADDRESS_MASK));
  const location = fn.temporary();
  builder.sideExitIf(and(load(size, address, MEMORY_LAYOUT.traps), trapsForSize(TRAP.device, size)));
  const external = fn.capture(() => {
    const page = fn.hold(load(4, pageEntry(MEMORY_LAYOUT.readPages, DATA_PAGE.size, address), DATA_PAGE.location));
    builder.sideExitIf(eqz(page));
    builder.sideExitIf(gt_u(and(address, PAGE_MASK), PAGE_SIZE - size));
    fn.emit(setLocal(location, add(page, and(address, PAGE_MASK))));
  });
  fn.emit(when(lt_u(address, RAM_END), setLocal(location, address), external));
  return load(size, getLocal(location));
}

/** XSP after an instruction that can lower it. */
function loweredStackPointer({ fn, site, instruction }: InstructionBuilder): WasmValue | undefined {
  const { mnemonic, first, second, size } = instruction;
  const top = () => fn.register(REG.XSP, 4);
  const isStackPointer = ({ kind, register }: Operand) => kind === 'register' && register >= REG.XSP;
  const valueOf = (operand: Operand) =>
    operand.kind === 'register' ? fn.register(site.registerOf(operand), 4) : site.constantOf(operand);

  if (mnemonic === 'push') return sub(top(), size);
  if (mnemonic === 'call' || mnemonic === 'calr') return sub(top(), RETURN_ADDRESS_BYTES);
  if (mnemonic === 'link') return add(sub(top(), size), valueOf(second));
  if (mnemonic === 'unlk') return add(valueOf(first), size);
  if (mnemonic === 'retd') return add(add(top(), RETURN_ADDRESS_BYTES), valueOf(first));
  const stepped = [first, second].find(({ mode, register }) => mode === 'decrement' && register >= REG.XSP);
  if (stepped) return sub(top(), stepped.value);
  if (first.kind === 'immediate' && isStackPointer(second)) {
    if (size === 4 && mnemonic === 'inc') return undefined;
    return size === 4 && mnemonic === 'dec' ? sub(top(), valueOf(first)) : UNKNOWN;
  }
  if (!isStackPointer(first) || mnemonic === 'cp') return undefined;
  if (size < 4) return UNKNOWN;
  if (mnemonic === 'lda') return second.mode === 'based' ? add(top(), site.constantOf(second)) : UNKNOWN;
  if (second.kind === 'memory') return UNKNOWN;
  if (mnemonic === 'add') return add(top(), valueOf(second));
  return mnemonic === 'sub' ? sub(top(), valueOf(second)) : UNKNOWN;
}
