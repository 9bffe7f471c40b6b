import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { attachExternalRam } from '../../support/external-ram';
import { TestMachine } from '../../support/machine';

const cases = gunzipSync(readFileSync('test/data/cpu/vectors.jsonl.gz'))
  .toString()
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

const REGISTER_CODES = Array.from({ length: 20 }, (_, i) => (i < 16 ? 4 * i : 0xf0 + 4 * (i - 16)));

const BATCH = 40;
const bankOf = ({ initial }) => (initial.sr >> 8) & 3;
cases.sort((a, b) => bankOf(a) - bankOf(b));

/** A region for each case would take most of the time. A breakpoint after each keeps it a block of its own. */
function translateTogether(machine, batch) {
  for (const { bytes, initial } of batch) machine.chip.bus.poke(initial.pc, Buffer.from(bytes, 'hex'));
  machine.setBreakpoints(batch.map(({ bytes, initial }) => initial.pc + bytes.length / 2));
  machine.chip.cpu.sr = batch[0].initial.sr;
  machine.jit.compile(batch.map(({ initial }) => initial.pc));
}

function failures(translate) {
  const machine = new TestMachine({ translate });
  attachExternalRam(machine);
  machine.idle();
  machine.hooks.breakpoint = () => false;
  const { cpu, bus } = machine.chip;
  const failed = [];
  for (const [index, { name, bytes, initial, final, flagMask }] of cases.entries()) {
    if (translate === 'always' && index % BATCH === 0) translateTogether(machine, cases.slice(index, index + BATCH));
    for (const [address, value] of initial.ram) bus.poke(address, [value]);
    REGISTER_CODES.forEach((code, i) => cpu.setRegister(code, 4, initial.regs[i]));
    cpu.sr = initial.sr;
    cpu.alternateFlags = initial.f2;
    cpu.jumpTo(initial.pc);
    do machine.runStates(1);
    while (cpu.repeating);

    const mask = 0xff00 | flagMask;
    const expected = JSON.stringify([final.pc, final.sr & mask, final.f2, final.regs, final.ram]);
    const actual = JSON.stringify([
      cpu.pc,
      cpu.sr & mask,
      cpu.alternateFlags,
      REGISTER_CODES.map((code) => cpu.register(code, 4) >>> 0),
      final.ram.map(([address]) => [address, bus.peek(address)]),
    ]);
    if (actual !== expected) failed.push({ name, bytes, expected, actual });
  }
  return { failed, machine };
}

test('the interpreter passes all 40,000 single-step vectors', () => {
  expect(cases).toHaveLength(40_000);
  const { failed } = failures(false);
  expect({ count: failed.length, first: failed.slice(0, 3) }).toEqual({ count: 0, first: [] });
});

test.each([
  ['handlers', 'handlers', 'instructionsRun'],
  ['regions', 'always', 'instructionsRunInRegions'],
])('%s pass them too', (_, translate, count) => {
  const { failed, machine } = failures(translate);
  expect({ count: failed.length, first: failed.slice(0, 3) }).toEqual({ count: 0, first: [] });
  // The rest are the instructions that compiled code leaves to the interpreter.
  expect(machine.jit[count]).toBeGreaterThan(34_000);
});
