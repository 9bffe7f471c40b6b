import { expect, test } from 'vitest';
import { assembleFile } from '../support/assemble';
import { bootExample } from '../support/examples';

test('both tasks get their results from their own banks', () => {
  const { machine, expectClean } = bootExample('banks-and-tasks');
  const { symbols } = assembleFile('examples/banks-and-tasks/main.asm');
  const read = (label: string, size: number) =>
    machine.chip.bus.peekValue(symbols.find(({ name }) => name === label)!.value, size);
  machine.runMs(100);
  expect([read('finished', 1), read('primes', 2), read('fibonacci', 4)]).toEqual([3, 168, 102334155]);
  expectClean();
});
