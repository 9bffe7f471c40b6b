import fc from 'fast-check';
import { expect, test } from 'vitest';
import { correctionsSchema } from '../../../chip/corrections';
import { CorrectedChip } from '../../../chip/corrections/corrected-chip';
import { FORMS } from '../../../chip/isa/forms';
import { TIMING } from '../../../chip/isa/timing';
import { PINS } from '../../../chip/pins';
import { INTERRUPT_SOURCES } from '../../../chip/vectors';
import { probe } from '../../../toolchain/flasher/probe';
import { describeFindings, type Findings } from '../../../toolchain/flasher/probe/findings';
import { FlashingBench, SMALL_FLASH } from '../../support/flashing';
import { scaled } from '../../support/seed';

const NAMES = INTERRUPT_SOURCES.map(({ name }) => name);
/** These need a pin, a host or a vector table. */
const OUT_OF_REACH = /^INT([0-7]|WD|SBI|KEY|RDY|USB)$/;
const UNTIMED = ['softwareInterrupt', 'halt'];

const probeOf = (bench: FlashingBench) => bench.run((cable, onEvent) => probe(cable, { onEvent })) as Findings;

const slots = Array.from({ length: 52 }, (_, index) => 0x20 + 4 * index);
/** With much slower jumps, our boot ROM could not time its first byte. */
const statesOf = (name: string) => fc.integer({ min: 2, max: /^(mul|div|return|call|block)/.test(name) ? 30 : 6 });
const chips = fc.record({
  order: fc.shuffledSubarray(slots, { minLength: NAMES.length, maxLength: NAMES.length }),
  classes: fc.record(
    Object.fromEntries(
      Object.keys(TIMING).map((name) => [name, fc.tuple(statesOf(name), statesOf(name), statesOf(name))]),
    ),
  ),
  taken: fc.integer({ min: 0, max: 5 }),
  registerCode: fc.integer({ min: 0, max: 3 }),
  crystalHz: fc.constantFrom(6e6, 8e6, 9e6, 10e6),
});

test('it finds the vectors and times of a chip that it is not told about', () => {
  fc.assert(
    fc.property(chips, ({ order, classes, taken, registerCode, crystalHz }) => {
      const whenTaken = ['jumpIndirect', 'callIndirect', 'returnConditional'].map((name) => [
        `${name}Taken`,
        classes[name][0] + taken,
      ]);
      const corrections = correctionsSchema.parse({
        vectors: Object.fromEntries(NAMES.map((name, index) => [name, order[index]])),
        states: { ...classes, ...Object.fromEntries(whenTaken), registerCode },
      });
      const bench = new FlashingBench('uart', SMALL_FLASH, crystalHz, { corrections });
      const findings = probeOf(bench);
      expect(findings.corrections, bench.messages).toBeDefined();
      const found = new CorrectedChip(correctionsSchema.parse(findings.corrections));

      const measured = found.sources.filter(({ basis }) => basis === 'measured');
      expect(measured.map(({ vector }) => vector)).toEqual(measured.map(({ name }) => corrections.vectors[name]));
      const open = NAMES.filter((name) => !measured.some((source) => source.name === name));
      expect(findings.notMeasured.filter(({ name }) => NAMES.includes(name) && !OUT_OF_REACH.test(name))).toEqual([]);
      expect(findings.notMeasured.map(({ name }) => name)).toEqual(expect.arrayContaining([...open, ...UNTIMED]));
      expect(new Set(found.sources.map(({ vector }) => vector)).size).toBe(NAMES.length);

      const timesOf = ({ timing }: CorrectedChip) =>
        FORMS.filter((form) => !UNTIMED.includes(form.timing)).map(({ timing: name, size }) => {
          const { states, taken } = timing.classes[name];
          return `${name} ${size}: ${states[size >> 1]} ${taken}`;
        });
      expect(timesOf(found)).toEqual(timesOf(new CorrectedChip(corrections)));
      expect(found.timing.registerCode).toBe(registerCode);
    }),
    { numRuns: scaled(3), endOnFailure: true },
  );
}, 120_000);

test('it reads the boot ROM, drives no pin but TXD0, and leaves the flash and the clock alone', () => {
  const bench = new FlashingBench('uart');
  const { machine } = bench;
  const rom = [...machine.chip.bus.peekInto(new Uint8Array(0x2000), 0x3fe000)];
  machine.write({ PAGER: 0x0c });
  const driven = new Set<string>();
  let isWatching = false;
  for (const { name } of PINS) {
    machine.peripherals.ports.pin(name).probe(() => isWatching && driven.add(name));
  }
  bench.flash.write = bench.flash.read = () => expect.fail('the flash was accessed');
  const findings = bench.run(
    (cable, onEvent) => probe(cable, { onEvent }),
    (event) => ((isWatching ||= event.kind === 'step' && event.step === 'baud'), false),
  ) as Findings;
  expect([[...driven].sort(), machine.read('PAGER')]).toEqual([['P90', 'P91'], 0x0c]);
  expect(findings.bootRom).toEqual({ version: [...Buffer.from('FRM1')], frequency: 0x0b, bytes: rom });
  expect(findings.notes).toEqual([]);
  expect(describeFindings(findings).join('\n')).toMatch(
    /slots measured, all as[^]*times measured, all as[^]*Not measured: INTWD/,
  );
});

test('over USB, after a job that has hidden the ROM, it says what it lacks', () => {
  const bench = new FlashingBench('usb');
  bench.read({ address: 0xff0000, length: 1 });
  const { bootRom, notMeasured, corrections } = probeOf(bench);
  expect([bootRom.bytes.length, corrections.vectors.INTTX0]).toEqual([0x2000, '0x84']);
  expect(notMeasured.map(({ name }) => name)).toEqual(expect.arrayContaining(['INTRX0', 'boot ROM version']));
});
