import { isRepeat } from '../../../chip/isa/instruction';
import { REG } from '../../../chip/isa/registers';
import { STEP } from '../../time/trace';
import type { InstructionBuilder, InstructionEmitter } from '../codegen/instruction-builder';
import { EXCHANGE, LOCAL } from '../codegen/layout';
import { add, and, getLocal, ne, setLocal, store, sub, when, type WasmValue } from '../codegen/wasm';
import { arithmeticFlags, signFrom } from './flags';

const load: InstructionEmitter = (builder) => {
  const [destination, source] = builder.operands('write');
  destination.write(source.read());
};

const loadAddress: InstructionEmitter = (builder) => {
  const { first, second } = builder.instruction;
  const address = builder.addressOf(second);
  builder.commit();
  builder.place(first, 'write').write(address);
};

const exchange: InstructionEmitter = (builder) => {
  const [first, second] = builder.operands('modify', 'modify');
  const value = builder.fn.hold(first.read());
  first.write(second.read());
  second.write(value);
};

/** Returns the lowered XSP. */
function pushOperand(builder: InstructionBuilder): WasmValue {
  const { fn, instruction } = builder;
  const top = fn.hold(sub(fn.register(REG.XSP, 4), instruction.size));
  const slot = builder.memory(top, instruction.size, 'write');
  const source = builder.place(instruction.first, 'read');
  builder.commit();
  fn.setRegister(REG.XSP, 4, top);
  slot.write(source.read());
  return top;
}

function popOperand(builder: InstructionBuilder, from: WasmValue): void {
  const { fn, instruction } = builder;
  const top = fn.hold(from);
  const slot = builder.memory(top, instruction.size, 'read');
  const destination = builder.place(instruction.first, 'write');
  builder.commit();
  destination.write(slot.read());
  fn.setRegister(REG.XSP, 4, add(top, instruction.size));
}

const link: InstructionEmitter = (builder) => {
  const { first, second } = builder.instruction;
  const top = pushOperand(builder);
  builder.fn.setRegister(builder.site.registerOf(first), 4, top);
  builder.fn.setRegister(REG.XSP, 4, add(top, builder.site.constantOf(second)));
};

/** A repeat is a block of its own that jumps to itself. */
function finishElement(builder: InstructionBuilder, notFound: () => WasmValue): void {
  const { fn, instruction } = builder;
  const left = fn.hold(and(sub(fn.register(REG.XBC, 2), 1), 0xffff));
  fn.setRegister(REG.XBC, 2, left);
  fn.setFlags({ V: signFrom(ne(left, 0)) });
  if (!isRepeat(instruction)) return;
  const goesOn = fn.hold(and(ne(left, 0), notFound()));
  const again = fn.capture(() => {
    fn.emit(setLocal(LOCAL.instructions, sub(getLocal(LOCAL.instructions), 1)));
    builder.finish(STEP.repeated, -1);
    fn.emit(builder.exits.repeat());
  });
  fn.emit(store(4, EXCHANGE.repeating, goesOn), when(goesOn, again));
}

const blockMove: InstructionEmitter = (builder) => {
  load(builder);
  builder.fn.setFlags({ H: 0, N: 0 });
  finishElement(builder, () => -1);
};

const blockCompare: InstructionEmitter = (builder) => {
  const { fn, instruction } = builder;
  const { first, second, size } = instruction;
  const element = builder.place(second, 'read');
  const wanted = fn.hold(fn.register(builder.site.registerOf(first), size));
  builder.commit();
  const value = fn.hold(element.read());
  fn.setFlags(arithmeticFlags(true, wanted, value, fn.hold(sub(wanted, value)), size));
  finishElement(builder, () => ne(wanted, value));
};

export const moves = {
  nop: () => {},
  ld: load,
  lda: loadAddress,
  ldar: loadAddress,
  ex: exchange,
  push: (builder) => void pushOperand(builder),
  pop: (builder) => popOperand(builder, builder.fn.register(REG.XSP, 4)),
  link,
  unlk: (builder) => popOperand(builder, builder.fn.register(builder.site.registerOf(builder.instruction.first), 4)),
  ldi: blockMove,
  ldir: blockMove,
  ldd: blockMove,
  lddr: blockMove,
  cpi: blockCompare,
  cpir: blockCompare,
  cpd: blockCompare,
  cpdr: blockCompare,
} satisfies Record<string, InstructionEmitter>;
