// A data breakpoint on a C object. The client keeps it as text.
import * as z from 'zod';
import { arrayOf, isComplete, isScalar } from '../../../toolchain/c/common/type-rules';
import type { DebugFunction } from '../../../toolchain/object/debug-model';
import { functionsOf, isWithin } from '../../../toolchain/debug-info/function-index';
import type { Type } from '../../../toolchain/c/common/types';
import type { DebugSession } from '../core/debug-session';
import { ExpressionError } from '../expressions/parse';
import { formatBriefly } from './format';
import { addressOf, atPointer, inMemory, readScalar, sizeRead, type CObject } from './storage';
import { activationsOf, baseOf } from './unwind';

const PREFIX = 'c1:';
const BYTE: Type = { kind: 'integer', name: 'unsigned char', size: 1, isSigned: false };
const count = z.number().int().nonnegative();

const schema = z.object({
  name: z.string(),
  /** A global, from which `start` counts, so that the breakpoint follows it when the program is built again. */
  label: z.string().optional(),
  start: count,
  size: count,
  /** How to show its value. A struct or an array has none. */
  shownAs: z.enum(['signed', 'unsigned', 'float', 'pointer']).optional(),
  bitField: z.object({ width: count.max(64), shift: count.max(64), unitSize: count.max(9) }).optional(),
  owner: z
    .object({
      task: z.number(),
      base: count,
      end: count.optional(),
      ranges: z.array(z.object({ start: count, end: count })),
    })
    .optional(),
  /** For a local: a state count at which it exists, which tells its call from others in the same place. */
  seenAt: count.optional(),
});

type Watched = z.output<typeof schema>;

/** A value that is stored nowhere is taken for an address, as is any with `asAddress`. Throws `ExpressionError`. */
export function watchIdOf(
  session: DebugSession,
  name: string,
  given: CObject,
  { bytes, asAddress }: { bytes?: number; asAddress?: boolean },
) {
  const isAddress = asAddress ? isScalar(given.type) : !given.storage.write && /^(?:&|0x[\da-f]+$)/i.test(name);
  const pointee = given.type.kind === 'pointer' && isComplete(given.type.target) ? given.type.target : BYTE;
  const whole = isAddress
    ? { type: pointee, storage: atPointer(session.target, BigInt(readScalar(given))), offset: 0 }
    : given;
  const object: CObject =
    bytes === undefined ? whole : { type: arrayOf(BYTE, bytes), storage: whole.storage, offset: whole.offset };
  const { type, storage, bitField } = object;
  storage.read(object.offset, 0);
  const address = addressOf(object);
  if (address === undefined) throw new ExpressionError(`${name} is not in memory; at -O0 every variable is`);
  if (storage.stored?.()) throw new ExpressionError('only an address that the CPU sees can be watched');
  const size = sizeRead(object);
  if (size === 0) throw new ExpressionError(`the size of ${name} is not known`);
  const symbol = session.view.dataAt(address);
  const label = symbol && !storage.owner && session.firmware.symbols.named(symbol.name) === symbol ? symbol : undefined;
  const shownAs =
    type.kind === 'integer'
      ? type.isSigned
        ? 'signed'
        : 'unsigned'
      : type.kind === 'float' || type.kind === 'pointer'
        ? type.kind
        : undefined;
  const watched = {
    name,
    label: label?.name,
    start: address - (label?.value ?? 0),
    size,
    shownAs,
    bitField,
    owner: storage.owner,
    seenAt: storage.owner && session.target.states,
  };
  return { id: PREFIX + JSON.stringify(watched), size, canPersist: label !== undefined };
}

export const isWatchId = (id: string) => id.startsWith(PREFIX);

function typeOf({ shownAs, size, bitField }: Watched): Type | undefined {
  if (shownAs === 'float') return { kind: 'float', name: 'double', size: size === 4 ? 4 : 8 };
  const integerSize = ([1, 2, 4] as const).find((known) => known === size && !bitField) ?? 8;
  if (shownAs === 'pointer')
    return { kind: 'pointer', target: { kind: 'void' }, size: integerSize === 8 ? 4 : integerSize };
  return (
    shownAs && { kind: 'integer', name: 'int', typedefName: 'int', size: integerSize, isSigned: shownAs === 'signed' }
  );
}

function isInBuild({ firmware }: DebugSession, { end, ranges }: NonNullable<Watched['owner']>): boolean {
  const isOwner = (each: DebugFunction) => each.end === end && ranges.every(({ start }) => isWithin(each, start));
  return end === undefined || functionsOf(firmware.program).units.some((unit) => unit.functions.some(isOwner));
}

export class WatchedObject {
  readonly name: string;
  readonly start: number;
  readonly end: number;
  /** A write to its unit may be meant for a neighbour. */
  readonly isBitField: boolean;
  private readonly watched: Watched;

  /** Throws `ExpressionError`. */
  constructor(
    private readonly session: DebugSession,
    id: string,
  ) {
    try {
      this.watched = schema.parse(JSON.parse(id.slice(PREFIX.length)));
    } catch {
      throw new ExpressionError('this is not the id of a data breakpoint');
    }
    const { name, label, start, size, bitField, owner } = this.watched;
    const base = label === undefined ? 0 : session.firmware.symbols.named(label)?.value;
    if (base === undefined) throw new ExpressionError(`the program has no variable ${label}`);
    if (owner && !isInBuild(session, owner))
      throw new ExpressionError(`the function of ${name} has changed: set the breakpoint again`);
    [this.name, this.start, this.end, this.isBitField] = [
      name,
      base + start,
      base + start + size,
      bitField !== undefined,
    ];
  }

  /** Undefined unless it is a local. */
  get frame(): { task: number; base: number; seenAt: number | undefined } | undefined {
    const { owner, seenAt } = this.watched;
    return owner && { ...owner, seenAt };
  }

  /** Within an instruction. The place of a local belongs to others before and after its time. */
  get exists(): boolean {
    const { owner } = this.watched;
    if (!owner) return true;
    const { target } = this.session;
    const task = owner.task === target.taskId ? target.task : target.waitingTasks.find(({ id }) => id === owner.task);
    for (const activation of task ? activationsOf(this.session, task, target.instructionAddress) : []) {
      const { code } = activation;
      const isInScope =
        code !== undefined &&
        code.address >= code.function.bodyStart &&
        owner.ranges.some((range) => isWithin(range, code.address));
      if (isInScope && baseOf(target, activation) === owner.base) return true;
    }
    return false;
  }

  /** Undefined for a struct or an array. */
  get value(): string | undefined {
    const { session, watched } = this;
    const type = typeOf(watched);
    return (
      type &&
      formatBriefly(session, {
        type,
        storage: inMemory(session.target, this.start),
        offset: 0,
        bitField: watched.bitField,
      })
    );
  }
}
