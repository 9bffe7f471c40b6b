import { addTo } from '../../base/collections';
import { canReachNext, fixedTargetOf, flowOf, type Instruction } from '../../chip/isa/instruction';
import { instructionOf } from '../../toolchain/debug-info/line-code';
import { placeOf, type Place } from '../../toolchain/debug-info/place';
import type { Annotation, Program } from '../../toolchain/object/program';
import type { Firmware } from '../simulation/session/firmware';
import type { Suite, TestLabel } from './discovery';

/** Whether everything that comes to the comment's address also comes to the comment, as far as labels go. */
export function isBeforeItsCode({ lines }: Program, at: Annotation): boolean {
  const next = lines.at(at.recordsBefore);
  return at.labelsAfter.length === 0 && next?.address === at.address && placeOf(next) === placeOf(at);
}

/** A place in the code that a comment is part of. */
export function anchorOf(program: Program, at: Annotation): Place {
  return placeOf(at) - (at.followsLabel || isBeforeItsCode(program, at) ? 0 : 1);
}

export function canGoOn(instruction: Instruction | undefined): boolean {
  return instruction !== undefined && canReachNext(instruction);
}

/** A test ends at the next test, or at a label that it neither jumps to nor runs into: that is another routine. */
function endOf(test: TestLabel, starts: ReadonlySet<number>, { lines, symbols, program }: Firmware): number {
  const targets = new Set<number | undefined>();
  let address = test.address;
  for (let record; (record = lines.at(address));) {
    const instruction = instructionOf(program, record);
    if (instruction && flowOf(instruction) === 'jump') targets.add(fixedTargetOf(instruction));
    address = placeOf(record) + record.length;
    const isRoutine = symbols.routineAt(address)?.value === address;
    if (starts.has(address) || (isRoutine && !canGoOn(instruction) && !targets.has(address))) break;
  }
  return address;
}

/** Sorts comments, or what was made of them, by the test that they stand in. The key of the others is undefined. */
export function byOwner<T extends { readonly at: Annotation }>(
  items: readonly T[],
  { tests, setup }: Suite,
  firmware: Firmware,
): Map<TestLabel | undefined, T[]> {
  const starts = new Set([...tests, ...(setup ? [setup] : [])].map(({ address }) => address));
  const anchored = new Map<number, T[]>();
  for (const item of items) addTo(anchored, anchorOf(firmware.program, item.at), item);
  const owned = new Map<TestLabel | undefined, T[]>();
  for (const test of tests) {
    const end = Math.max(endOf(test, starts, firmware), test.address + 1);
    const own: T[] = [];
    for (let address = test.address; address < end; address++) own.push(...(anchored.get(address) ?? []));
    owned.set(test, own);
  }
  const taken = new Set([...owned.values()].flat());
  const others = items.filter((item) => !taken.has(item));
  return owned.set(undefined, others);
}
