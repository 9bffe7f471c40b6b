import { ADDRESS_SPACE } from '../../../chip/memory-map';
import { sizeOf } from '../../../toolchain/c/common/layout';
import { readBits } from '../../../toolchain/c/common/numbers';
import type { Variable } from '../../../toolchain/c/common/symbols';
import { isComplete, isVariablyModified } from '../../../toolchain/c/common/type-rules';
import type { Type } from '../../../toolchain/c/common/types';
import { isWithin, scopesAt, type FunctionPlace } from '../../../toolchain/debug-info/function-index';
import type { CodeRange, DebugUnit, DebugVariable, Location } from '../../../toolchain/object/debug-model';
import type { DebugSession } from '../core/debug-session';
import { registerValue, scopeOf, storedOf } from '../expressions/values';
import { namesOf } from './program-names';
import {
  atPointer,
  bytesOf,
  inMemory,
  inRegisters,
  ofBytes,
  readScalar,
  unavailable,
  Unavailable,
  type CObject,
  type Storage,
} from './storage';
import { baseOf, registerOf, type Activation } from './unwind';

const OPTIMIZED_OUT = 'optimized out';

export interface Local {
  readonly variable: DebugVariable;
  /** Of its scope. */
  readonly ranges: readonly CodeRange[];
  /** The locals that hold the lengths of its function's variable-length arrays. */
  readonly lengths?: readonly Local[];
}

/**
 * Innermost first, so that the first of a name is the one that it means. `inlineDepth` counts the inlined calls that
 * lead to the function that is meant; by default, all that are there.
 */
export function localsAt(code: FunctionPlace, line: number, inlineDepth = Infinity): Local[] {
  const { variables, start, end } = code.function;
  let scopes = [{ variables, ranges: [{ start, end }] as readonly CodeRange[] }];
  let depth = 0;
  for (const scope of scopesAt(code)) {
    if (scope.inlined && ++depth > inlineDepth) break;
    scopes = scope.inlined ? [scope] : [scope, ...scopes];
  }
  const locals = scopes.flatMap(({ variables, ranges }) => variables.map((variable) => ({ variable, ranges })));
  const isDeclared = ({ variable }: Local) => variable.isParameter === true || variable.line <= line;
  const lengths = locals.filter(({ variable }) => variable.lengthId !== undefined);
  return [...locals.filter(isDeclared), ...locals.filter((local) => !isDeclared(local))]
    .filter(({ variable }) => variable.name !== '')
    .map((local) => ({ ...local, lengths }));
}

/** A constant in a bank is read from there, whichever bank is mapped. */
function staticStorage(session: DebugSession, name: string, address: number): Storage {
  const symbol = session.firmware.symbols.named(name);
  return inMemory(session.target, address, symbol?.value === address ? storedOf(scopeOf(session), symbol) : undefined);
}

function localStorage(
  session: DebugSession,
  { variable, ranges }: Local,
  size: number,
  activation: Activation | undefined,
): Storage {
  const { target } = session;
  if (variable.location?.kind === 'static') return staticStorage(session, variable.name, variable.location.address);
  if (!activation?.code) return unavailable('not available');
  const { address, function: compiled } = activation.code;
  const location: Location | undefined =
    variable.location ?? variable.ranges?.find((range) => isWithin(range, address))?.location;
  if (!location) return unavailable(OPTIMIZED_OUT);
  if (variable.location && address < compiled.bodyStart && !(location.kind === 'frame' && location.offset > 0))
    return unavailable('not set up yet');
  switch (location.kind) {
    case 'static':
      return inMemory(target, location.address);
    case 'constant':
      return ofBytes(bytesOf(BigInt(location.bits), size));
    case 'registers': {
      const parts = location.registers.map((name) => registerOf(target, activation, name));
      return parts.every((part) => part !== undefined) ? inRegisters(parts) : unavailable(OPTIMIZED_OUT);
    }
    case 'frame': {
      const base = baseOf(target, activation);
      if (base === undefined) return unavailable('not available');
      // The epilogue has given the place back, and an interrupt may have used it since.
      if (base + location.offset < activation.stackPointer) return unavailable('out of scope');
      const live = variable.location
        ? ranges
        : variable.ranges!.filter((range) => JSON.stringify(range.location) === JSON.stringify(location));
      const owner = {
        task: activation.task,
        base,
        end: compiled.end,
        ranges: live.map(({ start, end }) => ({ start, end })),
      };
      return { ...inMemory(target, base + location.offset), owner };
    }
  }
}

function through(session: DebugSession, pointer: Storage): Storage {
  try {
    return atPointer(session.target, readBits(pointer.read(0, 4), 0, 4));
  } catch {
    return pointer;
  }
}

/** Where the length of a variable-length array is, if its type is that of one of these locals. */
export function lengthStorage(
  session: DebugSession,
  locals: readonly Local[],
  { id, type }: Variable,
  activation: Activation | undefined,
): Storage {
  const length = locals.at(0)?.lengths?.find(({ variable }) => variable.lengthId === id);
  return length ? localStorage(session, length, sizeOf(type), activation) : unavailable('not available');
}

/** With the lengths that its variable-length arrays have now. One that cannot be known is left open. */
export function withLengths(type: Type, storageOf: (length: Variable) => Storage): Type {
  if (!isVariablyModified(type)) return type;
  if (type.kind === 'pointer') return { ...type, target: withLengths(type.target, storageOf) };
  if (type.kind !== 'array') return type;
  const { lengthVariable, ...array } = type;
  const element = withLengths(type.element, storageOf);
  let length = isComplete(element) ? type.length : undefined;
  try {
    if (lengthVariable && isComplete(element))
      length = Number(readScalar({ type: lengthVariable.type, storage: storageOf(lengthVariable), offset: 0 }));
  } catch (error) {
    if (!(error instanceof Unavailable)) throw error;
  }
  // Until the declaration has run, the length is whatever the stack held.
  return {
    ...array,
    element,
    length: length !== undefined && length * sizeOf(element) < ADDRESS_SPACE ? length : undefined,
  };
}

export function localObject(
  session: DebugSession,
  unit: DebugUnit,
  local: Local,
  activation: Activation | undefined,
): CObject {
  const { isIndirect, type: index } = local.variable;
  const declared = namesOf(session.firmware.program).typesOf(unit).at(index);
  const type = withLengths(declared, (length) => lengthStorage(session, [local], length, activation));
  const storage = localStorage(session, local, isIndirect ? 4 : sizeOf(type), activation);
  return { type, storage: isIndirect ? through(session, storage) : storage, offset: 0 };
}

export function globalObject(session: DebugSession, unit: DebugUnit, { name, type, location }: DebugVariable): CObject {
  const storage =
    location?.kind === 'static' ? staticStorage(session, name, location.address) : unavailable(OPTIMIZED_OUT);
  return { type: namesOf(session.firmware.program).typesOf(unit).at(type), storage, offset: 0 };
}

/** Right after a function has returned. Undefined if it gives nothing. */
export function returnedObject(
  session: DebugSession,
  { unit, function: { result, type } }: FunctionPlace,
): CObject | undefined {
  const functionType = namesOf(session.firmware.program).typesOf(unit).at(type);
  if (!result || functionType.kind !== 'function') return undefined;
  const storage = inRegisters(result.registers.map((name) => registerValue(session.target, name)!));
  return { type: functionType.result, storage: result.isIndirect ? through(session, storage) : storage, offset: 0 };
}
