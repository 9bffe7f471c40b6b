import { describe, expect, it } from 'vitest';
import { correctionsSchema } from '../../chip/corrections';
import { CorrectedChip } from '../../chip/corrections/corrected-chip';
import { exportHeader } from '../../toolchain/export/header';
import { buildText, programOf } from '../support/assemble';
import { FlashingBench, imageOf } from '../support/flashing';
import { TestMachine } from '../support/machine';

const problemsOf = (corrections) =>
  correctionsSchema.safeParse(corrections).error?.issues.map(({ message }) => message);

describe('corrections that cannot hold', () => {
  it.each([
    [{ states: { fast: 1 } }, 'there is no time called fast'],
    [{ states: { simple: 0 } }, 'simple takes at least 1'],
    [{ states: { callIndirect: 4, callIndirectTaken: 3 } }, 'callIndirectTaken takes at least 4'],
    [{ states: { interruptEntry: [1, 2, 3] } }, 'interruptEntry is one number'],
    [{ addresses: { NOPE: 4 } }, 'there is no register NOPE'],
    [{ addresses: { BROMCR: '166h' } }, 'PMEMCR is at 0166H'],
    [{ addresses: { BROMCR: '2000h' } }, 'an SFR lies from'],
    [{ fields: { 'BROMCR.VACE': 1 } }, 'BROMCR.ROMLESS has some of these bits too'],
    [{ fields: { 'BROMCR.VACE': 8 } }, 'BROMCR has only 8 bits'],
    [{ codes: { 'LCDSIZE.SEG': { 15: { meaning: 'wide', setting: 'wide' } } } }, 'with a setting such as'],
    [{ measured: ['INTTA1'] }, 'INTTA1 is not among the corrected'],
  ])('%j', (corrections, message) => expect(problemsOf(corrections)).toEqual([expect.stringContaining(message)]));
});

it('the header follows a moved register and a moved field', () => {
  const header = exportHeader(new CorrectedChip({ addresses: { BROMCR: 0x16e }, fields: { 'BROMCR.VACE': 5 } }));
  expect(header).toMatch(/BROMCR_ADDRESS +0x016E/);
  expect(header).toMatch(/BROMCR_VACE_MASK +0x20u/);
});

function run(source: string, corrections, options = {}) {
  const program = programOf(buildText(`\torg 3000h\n${source}\n\thalt`, {}, { corrections }));
  const machine = new TestMachine({ corrections, ...options }).boot(program);
  machine.run();
  return machine;
}

describe.each([false, 'always'])('the emulator (translate: %s)', (translate) => {
  it('takes the corrected states', () => {
    const source = '\tld b,100\nagain:\tmul xwa,de\n\tld a,(xsp+)\n\tdec 1,xsp\n\tdjnz b,again'.replace(
      'ld b',
      'dec 4,xsp\n\tld b',
    );
    const corrections = { states: { mul: [1, 4, 1], registerCode: 3 } };
    const saved = run(source, {}, { translate }).states - run(source, corrections, { translate }).states;
    expect(saved).toBe(100 * (9 - 4 + (1 - 3)));
  });

  it('has a moved register and a moved field where the assembler puts them', () => {
    const corrections = { addresses: { TA01RUN: 0x1120 }, fields: { 'TA01RUN.TA0RUN': 1, 'TA01RUN.TA1RUN': 0 } };
    const source =
      '\tld (TA01MOD),5\n\tld (TA0REG),2\n\tld (TA1REG),2\n\tld (TA01RUN),6\n\tld b,50\n\tdjnz b,$\n\tld l,(1120h)\n\tld h,(INTETA01)';
    const machine = run(`${source}\n\tld (TA01RUN),0`, corrections, { translate });
    expect([machine.register('L') & 7, machine.register('H')]).toEqual([6, 0x08]);
  });

  it('lacks the RAM that a smaller chip lacks, but for the backup RAM', () => {
    const probe = (address: string, register: string) => `\tld (${address}),5\n\tld ${register},(${address})`;
    const machine = run(
      [probe('21FFFh', 'a'), probe('22000h', 'w'), probe('46000h', 'c')].join('\n'),
      { ramKB: 144 },
      { translate },
    );
    expect(['A', 'W', 'C'].map((name) => machine.register(name))).toEqual([5, 0xff, 5]);
    expect(machine.notices).toEqual([expect.stringContaining('ramKB')]);
  });
});

it('a new code selects what the project says, also where another code has taken its old meaning', () => {
  const codes = { 'TA01MOD.TA0CLK': { 1: { meaning: 'fSYS/64', setting: 64 }, 2: 'φT1 (fSYS/8)' } };
  const machine = new TestMachine({ corrections: correctionsSchema.parse({ codes }) });
  const clockOf = (code: number) =>
    machine.write({ TA01MOD: code }).chip.sfrs.field('TA01MOD.TA0CLK').setting('timer clock');
  expect([1, 2, 3].map(clockOf)).toEqual([64, 8, 128]);
});

it("a measured slot moves the guess that had it, and a data book's must be told where to", () => {
  const { sources } = new CorrectedChip(correctionsSchema.parse({ vectors: { INTTA1: '70h' }, measured: ['INTTA1'] }));
  expect(sources.filter(({ name }) => /INTTA1|INTKEY/.test(name))).toMatchObject([
    { name: 'INTKEY', vector: 0x5c, basis: 'unverified' },
    { name: 'INTTA1', vector: 0x70, basis: 'measured' },
  ]);
  expect(problemsOf({ vectors: { INTTA1: '70h' } })).toEqual([expect.stringContaining('INTKEY has vector 70H too')]);
});

it('a dumped boot ROM runs in place of ours', () => {
  // LD A,42H; HALT, and a reset vector to it.
  const rom = new Uint8Array(0x2000);
  rom.set([0x21, 0x42, 0x05]);
  rom.set([0x00, 0xe0, 0x3f], 0x1f00);
  const machineWith = (bytes: Uint8Array) => {
    const openStorage = () => ({ size: bytes.length, read: (target) => target.set(bytes), write() {} });
    return new TestMachine({ startMode: 'BOOT', corrections: { bootRom: 'rom.bin' }, openStorage });
  };
  const machine = machineWith(rom);
  machine.runStates(100);
  expect(machine.register('A')).toBe(0x42);
  expect(() => machineWith(rom.subarray(1))).toThrow('rom.bin has 8191 bytes');
});

it('our boot ROM and the loader follow moved registers', () => {
  const corrections = { addresses: { SC0BUF: 0x1210, BROMCR: 0x16e }, fields: { 'PLLCR0.LUPFG': 4 } };
  const bench = new FlashingBench('uart', undefined, 10e6, { corrections });
  expect(bench.download(imageOf([0xff0000, [1, 2]]), { corrections }), bench.messages).toBe('done');
});
