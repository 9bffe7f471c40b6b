import { expect, test } from 'vitest';
import { assembleFile } from '../support/assemble';
import { TestMachine } from '../support/machine';
import { widgetOf } from '../support/parts';

// The data book's scale (p.592), as the generator really sounds it.
const [C, D, E, F, G, A, B, HIGH_C] = [264.26, 297.89, 327.68, 348.6, 399.61, 442.81, 496.48, 528.52];

function start() {
  const machine = new TestMachine().boot(assembleFile('examples/keypad-melody/main.asm'));
  const tones: number[] = [];
  machine.chip.output.on((output) => {
    if (output.kind === 'tone' && output.hz > 0) tones.push(Number(output.hz.toFixed(2)));
  });
  expect(machine.run().reason).toBe('halt');
  const key = (label: string, down: boolean) => {
    machine.input({ kind: 'key', key: label, down });
    machine.runMs(30);
  };
  return { machine, tones, key };
}

test('each key sounds its note and lights the LED while it is held', () => {
  const { machine, tones, key } = start();
  const led = widgetOf(machine, 'led0');
  for (const label of '123A456B') {
    key(label, true);
    expect(led.read()).toBe(1);
    key(label, false);
    expect(led.read()).toBe(0);
    expect(machine.peripherals.melodyAlarm.toneHz).toBe(0);
    expect(machine.isFinallyHalted).toBe(true);
  }
  expect(tones).toEqual([C, D, E, F, G, A, B, HIGH_C]);
  expect(machine.notices).toEqual([]);
});

test('# plays the tune to its end, and the chip sleeps again', () => {
  const { machine, tones, key } = start();
  key('#', true);
  key('#', false);
  expect(machine.run().reason).toBe('halt');
  expect(tones).toEqual([E, E, F, G, G, F, E, D, C, C, D, E, E, D, D]);
  expect(machine.chip.scheduler.seconds).toBeCloseTo(4, 1);
});
