import { toLittleEndian } from '../../base/bytes';
import { decode } from '../../chip/isa/decode';
import { flowOf } from '../../chip/isa/instruction';
import { REG } from '../../chip/isa/registers';

/** A seeded generator of whole numbers below a bound. */
export function randomSource(seed: number) {
  let state = Math.imul(seed + 1, 0x9e3779b9) | 1;
  const below = (bound: number) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % bound;
  };
  return { below, pick: <T>(items: readonly T[]) => items[below(items.length)] };
}

export type Random = ReturnType<typeof randomSource>;

const WOULD_END_THE_RUN = new Set(['halt', 'ei', 'link', 'unlk', 'ldir', 'lddr', 'cpir', 'cpdr']);

/** Any instruction that goes on to the next. XIX, XIY and XSP are mostly left alone, to stay useful as pointers. */
function straightInstruction(random: Random) {
  for (;;) {
    const bytes = Array.from({ length: 7 }, () => random.below(256));
    const instruction = decode((at) => bytes[at], 0);
    if (!instruction.mnemonic || flowOf(instruction) !== 'next' || WOULD_END_THE_RUN.has(instruction.mnemonic))
      continue;
    const operands = [instruction.first, instruction.second];
    const isPointer = (code: number) => code >= REG.XIX && (code & ~3) !== REG.XIZ;
    const wild = operands.some(({ kind, register }) =>
      kind === 'register' ? isPointer(register) : kind === 'memory' && !isPointer(register),
    );
    const unbalanced = ['push', 'pop'].includes(instruction.mnemonic);
    if ((wild || unbalanced) && random.below(40) > 0) continue;
    return bytes.slice(0, instruction.length);
  }
}

/**
 * Machine code that loops for ever through random instructions, branches, loops, calls and repeats,
 * with its pointers aimed at the given addresses. `starts` are its instructions' addresses.
 */
export function randomProgram(
  random: Random,
  origin: number,
  pointers: readonly number[],
  extras: readonly number[][] = [],
) {
  const bytes: number[] = [];
  const starts: number[] = [];
  const here = () => origin + bytes.length;
  const emit = (...instruction: number[]) => {
    starts.push(here());
    bytes.push(...instruction);
  };
  const straight = (most: number) => {
    for (let left = 1 + random.below(most); left > 0; left--) emit(...straightInstruction(random));
  };
  const aim = (field: number) => emit(0x40 + field, ...toLittleEndian(random.pick(pointers) + random.below(300), 4));
  const extra = () => emit(...(extras.length > 0 ? random.pick(extras) : [0]));
  const skip = () => {
    emit(0x60 + random.below(16), 0);
    const from = bytes.length;
    straight(5);
    bytes[from - 1] = bytes.length - from;
  };

  emit(0x1b, 0, 0, 0);
  const routines: number[] = [];
  const pieces = [
    () => straight(12),
    () => aim(4 + random.below(2)),
    extra,
    extra,
    skip,
    function countedLoop() {
      emit(0x36, 1 + random.below(20), 0); // ld iz,n
      const start = here();
      emit(0x2e); // push iz
      straight(5);
      if (random.below(2)) extra();
      if (random.below(2)) skip();
      emit(0x4e); // pop iz
      emit(0xde, 0x1c, (start - here() - 3) & 255); // djnz iz
    },
    function repeat() {
      aim(4);
      aim(5);
      emit(0x31, 1 + random.below(30), 0); // ld bc,n
      emit(random.pick([0x85, 0x95]), 0x10 + random.below(8));
    },
    function call() {
      if (routines.length === 0) return;
      const target = toLittleEndian(random.pick(routines), 3);
      if (random.below(2)) emit(0x1d, ...target);
      else emit(0xf2, ...target, 0xe0 + random.below(16));
    },
  ];
  const body = (count: number) => {
    for (let i = 0; i < count; i++) random.pick(pieces)();
  };
  for (let i = 0; i < 4; i++) {
    const start = here();
    body(3);
    emit(0xb0, 0xf0 + random.below(16)); // ret cc
    straight(3);
    emit(0x0e);
    routines.push(start);
  }
  const main = here();
  bytes.splice(1, 3, ...toLittleEndian(main, 3));
  aim(4);
  aim(5);
  body(25);
  emit(0x1b, ...toLittleEndian(main, 3));
  return { address: origin, bytes: Uint8Array.from(bytes), starts };
}
