import { describe, expect, test } from 'vitest';
import { Breakpoint } from '../../../adapter/debug/breakpoints/breakpoint';
import { startMachine } from '../../../adapter/simulation/launch/launch';
import { Session } from '../../../adapter/simulation/session/session';
import { buildProject } from '../../support/c-build';
import { lineOf } from '../../support/dap';

const ROUNDS = 200;
const SOURCE = `
struct item { char tag; short value; } items[4];
volatile unsigned total;
int main(void) {
  volatile signed char small = 0;
  for (int i = 0; i < ${ROUNDS}; i++) {
    items[i & 3].value = i - 100;
    small = i;
    total += i; // probe
  }
  return 0;
}`;

describe.each([0, 2])('at -O%i', (optimize) => {
  let firmware;

  test.each([
    ['i == 150', 1],
    ['i >= 190 && (i & 1)', 5],
    ['small < 0', ROUNDS - 128],
    ['total == 10', 1],
    ['items[i & 3].value == -98', 1],
    ['(unsigned char)(i + 100) < 3', 3],
    ['!small || -i < -198', 2],
  ])('the machine reports only the hits at which %s', (condition, count) => {
    firmware ??= buildProject({ 'main.c': SOURCE }, { c: { optimize } });
    const machine = startMachine(firmware, { translate: 'handlers' });
    const session = new Session(firmware, machine, { historyBytes: 0 });
    const { file } = firmware.lines.records.find((record) => record.file.endsWith('main.c'));
    const logged = [];
    const request = { kind: 'line', file, line: lineOf(SOURCE, '// probe'), condition, logMessage: '{i}' } as const;
    expect(new Breakpoint(session, 1, request, (text) => logged.push(text)).problem).toBeUndefined();
    session.stops.arm();
    const { breakpoint } = machine.hooks;
    let asked = 0;
    machine.hooks.breakpoint = (address) => (asked++, breakpoint(address));
    machine.run({ untilStates: 2_000_000, stopAtFinalHalt: true });
    expect([logged.length, asked]).toEqual([count, count]);
  });
});
