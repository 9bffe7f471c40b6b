import { sizeOf, type Target } from '../common/layout';
import type { Type } from '../common/types';
import type * as ast from '../frontend/ast';
import { removeUnreachable } from '../ir/graph';
import { IrFunction, type Value, type Width } from '../ir/ir';
import { InlineAssembler } from './assembly';
import { type Address, Builder, displaced, inSlot, type Words } from './builder';
import { ADDRESS_TYPE, isReturnedInMemory, layOutArguments, resultWords } from './convention';
import { Frame } from './frame';
import { copyBlock, storeWords } from './objects';
import { Statements } from './statements';
import type { SymbolTable } from './symbols';

const isOnlyAssembly = (node: ast.Statement): boolean =>
  node.kind === 'block' ? node.statements.every(isOnlyAssembly) : node.kind === 'assembly' || node.kind === 'return';

/** Gives the slot that holds the result's address, if the caller passes one. */
function receiveParameters(
  b: Builder,
  frame: Frame,
  { symbol, parameters }: ast.FunctionDefinition,
): Address | undefined {
  const { fn } = b;
  const hidden: Type[] = isReturnedInMemory(symbol.type.result, b.target) ? [ADDRESS_TYPE] : [];
  const types = [...hidden, ...parameters.map(({ type }) => type)];
  const { passing, stackSize, calleePops } = layOutArguments(types, symbol.type, b.target);
  fn.stackSize = stackSize;
  fn.calleePops = calleePops;
  const places = passing.map(({ register, offset }, index) => {
    const value = register === undefined ? undefined : b.parameter(register, sizeOf(types[index]) as Width);
    const parameter = parameters[index - hidden.length];
    const address = parameter
      ? frame.declare(parameter, offset)
      : inSlot(fn.newSlot({ size: 4, alignment: 1, incomingOffset: offset }));
    if (value) b.store(address, value);
    return address;
  });
  frame.show(parameters, fn.scope);
  return hidden.length > 0 ? places[0] : undefined;
}

/** A small struct as the value of XHL. */
function packed(b: Builder, address: Address, size: number): Words {
  if (size !== 3) return size === 0 ? [] : [b.load(address, size as Width)];
  const high = b.apply('shl', b.resize(b.load(displaced(address, 2), 1), 4), 16);
  return [b.apply('or', b.resize(b.load(address, 2), 4), high)];
}

export function lowerFunction(
  definition: ast.FunctionDefinition,
  target: Target,
  symbols: SymbolTable,
  optimises: boolean,
): IrFunction {
  const { symbol, body, addressedLabels } = definition;
  const fn = new IrFunction(symbol, symbols.of(symbol));
  const b = new Builder(fn, target, symbols, optimises);
  const frame = new Frame(b);
  const assembler = new InlineAssembler(b, isOnlyAssembly(body));
  fn.callsReturnsTwice = definition.callsReturnsTwice;
  fn.labels.push(...addressedLabels.map((label) => symbols.of(label)));

  const resultPointer = receiveParameters(b, frame, definition);
  for (const variable of definition.locals) frame.declare(variable);
  frame.show(
    definition.locals.filter(({ isArrayLength }) => isArrayLength),
    fn.scope,
  );
  if (definition.hasDynamicStack) {
    const top = b.emit('read-register', 4, []);
    top.text = 'XSP';
    frame.pushStackMark(top);
    fn.hasDynamicStack = true;
  }
  b.enter(fn.newBlock());

  const type = symbol.type.result;
  const result = b.temporary(8);
  const exit = fn.newBlock();
  const statements: Statements = new Statements(b, frame, assembler, (value) => {
    const { expressions } = statements;
    const destination = () => (resultPointer ? { base: b.load(resultPointer, 4), offset: 0 } : result);
    if (value && type.kind === 'void') expressions.discard(value);
    else if (value && type.kind !== 'record') {
      const words = expressions.words(value);
      storeWords(b, destination(), words);
    } else if (value) {
      const address = expressions.block(value);
      if (resultPointer) copyBlock(b, destination(), address, sizeOf(type));
      else storeWords(b, result, packed(b, address, sizeOf(type)));
    }
    b.jump(exit, b.origin);
  });
  statements.body(body, addressedLabels);

  b.enter(exit);
  assembler.finish();
  b.origin = { position: body.end, scope: fn.scope };
  const words: Value[] = resultWords(type, target).map((width, index) =>
    b.load(resultPointer ?? displaced(result, 4 * index), width),
  );
  b.terminate('return', words, []);
  removeUnreachable(fn);
  return fn;
}
