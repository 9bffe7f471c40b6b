import { expect, test } from 'vitest';
import { BLOCK_TITLES } from '../../chip/sfr/block-titles';
import { SFRS } from '../../chip/sfr/table';
import { Readings } from '../../webviews/peripherals/readings';
import { asText, descriptionOf } from '../../webviews/peripherals/text';
import { rowsOf } from '../../webviews/peripherals/tree';

const ids = (outline = {}) => rowsOf(SFRS, { query: '', pinned: [], opened: {}, ...outline }).map(({ id }) => id);
const update = (states, values, running = false) => ({
  frame: { states, values, descriptions: { TMRA: ['all stopped'] }, watchpoints: [] },
  first: states === 0,
  running,
});

test('the tree has every register under its block, with pinned ones first', () => {
  const opened = Object.fromEntries(Object.keys(BLOCK_TITLES).map((block) => [block, true]));
  expect(ids({ opened }).filter((id) => id.includes('/'))).toHaveLength(459);
  expect(ids({ pinned: ['WDMOD'] }).slice(0, 3)).toEqual(['Pinned', 'Pinned/WDMOD', 'CLOCK']);
});

test('a search finds fields, addresses and words, and takes its text literally', () => {
  expect(ids({ query: 'ta01mod.ta0clk' })).toEqual(['TMRA', 'TMRA/TA01MOD', 'TMRA/TA01MOD/TA0CLK@0']);
  expect(ids({ query: '0x1104' })).toEqual(['TMRA', 'TMRA/TA01MOD']);
  expect(ids({ query: 'watchdog' })).toContain('WDT/WDMOD');
  expect(ids({ query: '[(*' })).toEqual([]);
});

test('while paused, a change is one since the stop before, however many frames came between', () => {
  const readings = new Readings();
  readings.take(update(0, { TA01MOD: 0, TA0REG: 0 }));
  readings.take(update(10, { TA01MOD: 1 }, true));
  readings.take(update(20, { TA01MOD: 2 }));
  readings.take(update(20, {}));
  expect([readings.before('TA01MOD'), readings.before('TA0REG')]).toEqual([0, 0]);
  readings.take(update(30, { TA0REG: 5 }));
  expect([readings.before('TA01MOD'), readings.before('TA0REG')]).toEqual([2, 0]);
});

test('the copied text decodes fields, and marks each register that is not documented', () => {
  const readings = new Readings();
  readings.take(update(0, { TA01MOD: 0x43 }));
  const text = asText(readings, 'binary');
  expect(text).toMatch(/TMRA: 8-bit timers\n {2}; All stopped\n/);
  expect(text).toMatch(/TA01MOD \(001104H\) = 0b01000011.*\n +7:6 TA01M = 0b01 {2}16-bit timer/);
  const marked = text.split('\n').filter((line) => /^ {2}\w.*\[(sibling|inferred|unverified)\]$/.test(line));
  expect(marked).toHaveLength(SFRS.filter(({ basis }) => basis !== 'documented').length);
});

test('a search takes pin signals and any form of an address, and puts the best first', () => {
  expect(ids({ query: 'TXD0' })).toEqual(expect.arrayContaining(['SIO/SC0BUF', 'PORTS/P9FC']));
  for (const query of ['0x001104', '1104h', '001104H', '1104'])
    expect(ids({ query })).toEqual(['TMRA', 'TMRA/TA01MOD']);
  expect(ids({ query: 'timer' })[0]).toBe('TMRA');
  expect(ids({ query: 'pc' }).slice(0, 2)).toEqual(['PORTS', 'PORTS/PC']);
});

test('a clear flag does not read as if it were set', () => {
  const flag = SFRS.flatMap(({ fields }) => fields).find(({ name }) => name === 'I1C')!;
  expect([0x00, 0x08].map((value) => descriptionOf(flag, value))).toEqual([
    'Clear. If set: INT1 request pending.',
    'INT1 request pending.',
  ]);
});
