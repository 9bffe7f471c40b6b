import { toLittleEndian } from '../../../base/bytes';
import { hexH } from '../../../base/hex';
import type { CorrectedChip } from '../../../chip/corrections/corrected-chip';
import { FIRST_SOURCE_VECTOR, LAST_SOURCE_VECTOR } from '../../../chip/corrections/vectors';
import { INTERRUPT_SOURCES, NON_MASKABLE, type InterruptSource } from '../../../chip/vectors';
import type { Task } from '../link/transport';
import type { LoaderClient } from '../loader/client';
import { FRAME_END } from '../loader/frames';
import { read, writeSfrs } from '../loader/script';
import { callRoutine, LABELS } from './routines';
import { recipesFor, type Access, type Recipe } from './sources';

// As in `probe.asm`.
const NOT_RAISED = 0xff;
const NOT_CLEARED = 0xfe;
const FLAG_BIT = 8;
/** A slow source takes up to 1/16 s, and a poll at least 4 states of 60 MHz. */
const POLLS = { quick: 20_000, slow: 1_500_000 };
/** At the slowest clock. */
const POLLS_PER_MS = 400;

/** A value, or why there is none. */
export type Measurement<T> = { readonly value: T } | { readonly reason: string };

function encodeList(chip: CorrectedChip, accesses: readonly Access[] = []): number[] {
  const entries = accesses.flatMap(([register, given]) => {
    const [{ address, value }] = writeSfrs(chip, { [register]: given ?? 0 });
    const size = given === undefined ? 0 : chip.sfrNamed(register)!.size;
    return [...toLittleEndian(address, 2), size, ...toLittleEndian(value, 4)];
  });
  return [...entries, 0, 0];
}

function* findSlot(client: LoaderClient, source: InterruptSource, recipe: Recipe): Task<Measurement<number>> {
  const { chip } = client;
  const { raise, stop, tidy, routine = 'nothing', isSlow, needsByte, doubt } = recipe;
  const [flag] = writeSfrs(chip, { [source.register]: 0 });
  const data = Uint8Array.from([
    ...toLittleEndian(flag.address, 2),
    FLAG_BIT << source.shift,
    ...toLittleEndian(LABELS[routine], 2),
    ...[raise, stop, tidy].flatMap((list) => encodeList(chip, list)),
  ]);
  const count = isSlow ? POLLS.slow : POLLS.quick;
  const request = {
    data,
    count,
    text: `Raise ${source.name}`,
    busyMs: count / POLLS_PER_MS,
    trailer: needsByte ? [FRAME_END] : [],
  };
  const [code] = yield* callRoutine(client, 'find_slot', request);
  if (code === NOT_RAISED) return { reason: doubt ?? `its flag in ${source.register} did not rise` };
  if (code === NOT_CLEARED) return { reason: 'no code of INTCLR clears its flag' };
  const vector = 4 * code;
  const isSlot = vector >= FIRST_SOURCE_VECTOR && vector <= LAST_SOURCE_VECTOR;
  return isSlot
    ? { value: vector }
    : { reason: `its flag was cleared by code ${hexH(code)}, which is no source's slot` };
}

/** The start vector that INTCLR takes is a quarter of the slot's offset, so no vector table is needed. */
export function* measureVectors(client: LoaderClient): Task<Map<string, Measurement<number>>> {
  const { chip, wire } = client;
  const levels = INTERRUPT_SOURCES.filter(({ name }) => name !== NON_MASKABLE).map(
    ({ register }) => [register, 0] as const,
  );
  const steps = [...writeSfrs(chip, Object.fromEntries(levels)), read(chip.sfrNamed('PAGER')!.address, 1)];
  const [pager] = (yield* client.script('Set every level to 0', steps)).data;
  const recipes = recipesFor(wire.transport.link, pager);
  const all = new Map<string, Measurement<number>>();
  for (const source of INTERRUPT_SOURCES) {
    const recipe = recipes[source.name];
    all.set(source.name, typeof recipe === 'string' ? { reason: recipe } : yield* findSlot(client, source, recipe));
    wire.progress(all.size, INTERRUPT_SOURCES.length);
  }
  // Two sources cannot have one slot, so at least one of the flags is not where we take it to be.
  const slots = [...all].flatMap(([name, one]) => ('value' in one ? { name, vector: one.value } : []));
  for (const { name, vector } of slots) {
    const other = slots.find((slot) => slot.vector === vector && slot.name !== name);
    if (other) all.set(name, { reason: `it seems to share vector ${hexH(vector)} with ${other.name}` });
  }
  return all;
}
