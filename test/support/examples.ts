import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import type { Picture } from '../../emulator/peripherals/lcd/render';
import { assembleFile } from './assemble';
import { colourAt } from './lcd';
import { TestMachine } from './machine';

/** Boots an example. `expectClean` fails if it has read unwritten RAM, reset itself or earned a notice. */
export function bootExample(name: string) {
  const machine = new TestMachine();
  const errors = [];
  machine.chip.bus.unwritten.track();
  machine.boot(assembleFile(`examples/${name}/main.asm`));
  machine.chip.bus.unwrittenRead.on(({ address }) => errors.push(`read of ${address.toString(16)}H`));
  machine.chip.wasReset.on((kind) => errors.push(`${kind} reset`));
  return { machine, expectClean: () => expect([...errors, ...machine.notices].slice(0, 5)).toEqual([]) };
}

const GLYPHS = [...readFileSync('examples/common/font.inc', 'utf8').matchAll(/db\t(\S+)/g)].map(([, rows]) =>
  rows.replace(/b,?/g, ''),
);

/** Reads the examples' font back from bright pixels. Large text has a pitch of 5, and no descenders. */
export function textAt(picture: Picture, left: number, top: number, length: number, pitch = 1) {
  const isLit = (x, y) => (colourAt(picture, left + x * pitch, top + y * pitch) & 0xff) > 128;
  const characters = Array.from({ length }, (_, cell) => {
    const dots = Array.from({ length: pitch === 1 ? 45 : 35 }, (_, i) => isLit(6 * cell + (i % 5), Math.floor(i / 5)));
    const index = GLYPHS.findIndex((glyph) => glyph.startsWith(dots.map(Number).join('')));
    return index < 0 ? '\ufffd' : String.fromCharCode(0x20 + index);
  });
  return characters.join('').trim();
}

/** The share of the next milliseconds in which the CPU is halted. */
export function shareAsleep(machine: TestMachine, milliseconds: number) {
  const samples = Array.from({ length: 200 }, () => (machine.runMs(milliseconds / 200), machine.chip.clocks.mode));
  return samples.filter((mode) => mode !== 'RUN').length / samples.length;
}
