import { isDeepStrictEqual } from 'node:util';
import { expect, test } from 'vitest';
import { sfrNamed } from '../../../chip/sfr/table';
import { INTERRUPT_SOURCES } from '../../../chip/vectors';
import { assembleText } from '../../support/assemble';
import { TestMachine } from '../../support/machine';
import { randomProgram, randomSource } from '../../support/random-code';
import { scaled, seedOr } from '../../support/seed';

const SEEDS = scaled(28);
const FIRST_SEED = seedOr(0);

const HANDLER = 0x2800;
const SRAM = 0x400000;
const FLASH_WINDOW = 0x800000;
const board = {
  parts: { sram: { type: 'sram', select: 'CS1', sizeKB: 4096 }, wire: { type: 'wire', pins: ['PT0', 'PW0'] } },
};

/** Pieces of code that work the hardware, each for a way in which compiled code must stay exact. */
const HARDWARE_USES = [
  ...['LOCALRY', 'LOCALWY', 'LOCALPY'].flatMap((name) => [`ldw (${name}),8000h`, `ldw (${name}),8001h`]),
  // Port N drives the keypad's rows and port A reads them; PT0 is wired to PW0, and PT1 is watched.
  ...['add a,(PA)', 'ld (PN),a', 'ld (PN),a|xor w,(PA)', 'ld (PT),w|add c,(PW)', 'chg 1,(PT)', 'chg 5,(PT)|ld e,(PT)'],
  ...['rlc (PT)', 'ld (PTCR),b', 'stcf 3,(PP)|ldcf 1,(PP)', 'ex (PK),d', 'push (PT)|pop (PL)', 'xorw (PT),1234h'],
  ...['push xix|ld xix,PT|inc 3,(xix)|pop xix', 'push xix|ld xix,PT|bit 0,a|jr z,$+7|ld xix,8000h|dec 1,(xix)|pop xix'],
  // These move alarms, raise and clear requests, take the bus, and have effects when read.
  ...['ld (TA0REG),a', 'ld (TA1REG),30', 'ld (INTCLR),17h', 'ld (DMAR),4', 'ld (NDFDTR0),a', 'ld (MACMB),xwa'],
  ...[
    'ld (SPITD0),a',
    'add l,(SPIRD0)',
    'div wa,(SPIRD0)',
    'mul bc,(SPIRD0)',
    'ld (8000h),(SPIRD0)',
    'add xhl,(MACORL)',
  ],
  ...['ei 0', 'ei 0', 'ei 2', 'di', 'push sr|di|inc 1,xhl|pop sr', 'push sr|ldf 2|inc 1,xwa|pop sr', 'incf', 'decf'],
].map((lines) => [...assembleText(`\torg 0\n\t${lines.replaceAll('|', '\n\t')}`).segments[0].bytes]);

const startVector = (name) => INTERRUPT_SOURCES.find((source) => source.name === name).vector / 4;

/** A random program, where it runs, and all that is done to it from outside. */
function scenario(seed, longestSlice) {
  const random = randomSource(seed);
  const origin = random.pick([0x3000, 0x3000, SRAM + 0x3000, FLASH_WINDOW + 0x3000]);
  const pointers = [0x8000, 0x8000, 0x9000, 0x49f00];
  if (random.below(2)) pointers.push(SRAM + 0x8000, FLASH_WINDOW + 0x8000);
  if (random.below(3) === 0) pointers.push(origin + 0x200);
  const program = randomProgram(random, origin, pointers, HARDWARE_USES);
  const stack = random.below(4) === 0 ? SRAM + 0x10000 : 0x40000;
  const setUp = {
    MSAR1: 0x40,
    MAMR1: 0xff,
    B1CSL: random.pick([0x11, 0x25, 0x72]),
    B1CSH: random.pick([0x80, 0x81, 0x81, 0x91]),
    P8FC: 0x06,
    ...{ PNCR: 0xff, PTCR: 0x3f, PPCR: 0x08, NDFMCR1: 0x01, NDFMCR0: 0x5080 },
    ...{ PRCR: 0x0e, PRFC: 0x0f, SPIMD: 0x6043, SPICT: random.pick([0x8d, 0xcd]), SPIIE: 0x0f, INTESPI: 0x42 },
    TA0REG: 20 + random.below(100),
    TA1REG: 20 + random.below(200),
    TA01MOD: 0x05,
    INTETA01: 0x31,
    DMA2V: startVector('INTTA0'),
    TA01RUN: 0x07,
  };
  const slices = Array.from({ length: 30 }, () => ({
    states: 1 + random.below(random.pick([10, 3000, longestSlice])),
    key: { kind: 'key', key: random.pick(['1', '5', '9']), down: random.below(3) > 0 },
    restart: random.below(3) === 0,
    programBank: random.below(10) === 0 ? 0x8000 + random.below(2) : undefined,
    breakpoints: random.below(4) === 0 ? [random.pick(program.starts), random.pick(program.starts)] : undefined,
  }));
  return {
    program,
    stack,
    setUp,
    slices,
    watched: random.below(4) === 0 ? sfrNamed('PT').address : random.pick(pointers) + random.below(300),
    traced: random.below(3) === 0,
  };
}

/** Yields all that can be seen of the machine after each slice. */
function* observe({ program, stack, setUp, slices, watched, traced }, machine) {
  const { bus, cpu, trace } = machine.chip;
  const vectors = Uint32Array.from({ length: 60 }, () => HANDLER);
  machine.load([
    // inc 1,(2900h); reti
    { address: HANDLER, bytes: Uint8Array.of(0xc1, 0x00, 0x29, 0x61, 0x07) },
    { address: 0xffff00, bytes: new Uint8Array(vectors.buffer) },
  ]);
  machine.startDirectly(program.address);
  machine.write(setUp);
  bus.poke(program.address, program.bytes);
  const set = (registers) =>
    Object.entries(registers).forEach(([name, value]) => machine.input({ kind: 'register', name, value }));
  set({ XSP: stack, SR: 0x8800, DMAS2: 0x2900, DMAD2: 0x8000, DMAC2: 200, DMAM2: 0 });

  let seen = [];
  let traceHash = 0;
  machine.hooks.breakpoint = (address) => seen.push(['breakpoint', address, machine.states]) % 5 === 0;
  machine.hooks.fault = () => true;
  const isInProgram = (pc) => pc >> 4 === HANDLER >> 4 || (pc - program.address) >>> 0 < program.bytes.length;
  const hit = (access) => seen.push([access, machine.states, machine.register('XHL')]);
  const overhear = (value) => seen.push([value, machine.states, cpu.instructionAddress, cpu.stackPointer, cpu.iff]);
  machine.peripherals.ports.pin('PT1').probe(overhear);
  machine.chip.sfrs.register('TA0REG').onWrite(overhear);
  bus.watches.add({ start: watched, end: watched + 3, reads: true, writes: true, hit });
  if (traced) {
    trace.read((records, count) => {
      for (let i = 0; i < 4 * count; i++) traceHash = (Math.imul(traceHash, 31) + records[i]) | 0;
    });
  }
  for (const { states, key, restart, programBank, breakpoints } of slices) {
    machine.input(key);
    if (restart) set({ PC: program.address, XSP: stack });
    if (programBank) machine.write({ LOCALPY: programBank });
    if (breakpoints) machine.setBreakpoints(breakpoints);
    const end = machine.states + states;
    let stop;
    for (let legs = 0; machine.states < end && legs < 200; legs++) {
      // A program that has gone astray would spend the rest of its time in empty memory.
      if (stop?.reason === 'fault' || !isInProgram(cpu.pc)) set({ PC: program.address, XSP: stack });
      stop = machine.run({ untilStates: Math.min(end, machine.states + 1500), resume: true });
    }
    yield { stop, seen, traceHash, ...machine.snapshot() };
    seen = [];
  }
}

test(
  'random programs give the same states, hits and trace, translated or not',
  () => {
    let instructions = 0;
    let translated = 0;
    for (let seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
      // Compiling everything at once is slow; otherwise code needs time to become hot.
      const translate = (['always', true, 'always', 'handlers'] as const)[seed % 4];
      const plan = scenario(seed, translate === 'always' ? 12_000 : 120_000);
      const machine = new TestMachine({ board, translate });
      const actual = observe(plan, machine);
      let slice = 0;
      for (const expected of observe(plan, new TestMachine({ board, translate: false }))) {
        const { value } = actual.next();
        const differing = Object.keys(expected).filter((key) => !isDeepStrictEqual(value[key], expected[key]));
        expect(differing, `seed ${seed}, slice ${slice++}`).toEqual([]);
      }
      instructions += machine.chip.cpu.instructions;
      translated += machine.jit.instructionsRun;
    }
    expect(translated / instructions).toBeGreaterThan(0.25);
  },
  scaled(600_000),
);
