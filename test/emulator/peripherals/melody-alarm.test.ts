import { describe, expect, test } from 'vitest';
import { recordEdges, recordRequests } from '../../support/pins';
import { beepsOf, listenTo, pitchOf } from '../../support/sound';
import { firmware } from '../../support/system';

const FS_CYCLE = 10_000_000 / 32768;
const sleeper = () => firmware('sleep:\thalt\n\tjr sleep').write({ PMFC: 0x02 });

describe('the melody (p.592)', () => {
  test.each([
    [0x03c, 124, 264.26],
    [0x035, 110, 297.89],
    [0x030, 100, 327.68],
    [0x02d, 94, 348.6],
    [0x027, 82, 399.61],
    [0x023, 74, 442.81],
    [0x01f, 66, 496.48],
    [0x01d, 62, 528.52],
    [0x001, 6, 5461.33],
    [0xfff, 8194, 4],
  ])('N = %i has a period of %i fs clocks, and the speaker plays %f Hz', (n, period, hz) => {
    const machine = sleeper();
    const hear = listenTo(machine);
    const edges = recordEdges(machine, 'PM1');
    machine.write({ MELALMC: 1, MELFL: n & 0xff, MELFH: 0x80 | (n >> 8) });
    expect(pitchOf(hear(600).left) / hz).toBeCloseTo(1, 3);
    expect((edges[2][0] - edges[0][0]) / FS_CYCLE).toBeCloseTo(period, 2);
  });

  test('is heard only while it is on, has a pin and has its clock', () => {
    const machine = sleeper();
    const hear = listenTo(machine);
    const steps = [{ MELALMC: 1, MELFL: 0x23, MELFH: 0x80 }, { PMFC: 0 }, { PMFC: 2 }, { SYSCR0: 0 }, { SYSCR0: 0x40 }];
    const heard = [...steps, { MELFH: 0 }].map((step) => (machine.write(step), hear(10).left.some(Boolean)));
    expect(heard).toEqual([true, false, true, false, true, false]);
  });

  test('STOP silences it (p.39)', () => {
    const machine = firmware('\tld bc,50000\n\tdjnz bc,$\n\thalt').write({ PMFC: 0x02, SYSCR2: 0x14 });
    const hear = listenTo(machine);
    machine.write({ MELALMC: 1, MELFL: 0x23, MELFH: 0x80 });
    expect([hear(50), hear(10)].map(({ left }) => left.some(Boolean))).toEqual([true, false]);
  });

  test('a reset silences it', () => {
    const machine = sleeper();
    const hear = listenTo(machine);
    machine.write({ MELALMC: 1, MELFL: 0x23, MELFH: 0x80 }).runMs(10);
    machine.chip.reset('pin');
    machine.startDirectly(0x3000);
    expect(beepsOf(hear(10).left)).toEqual([[0, 10]]);
  });
});

describe('the alarm (p.594)', () => {
  const beeps = (starts, length) => starts.map((start) => [start, length]);
  test.each([
    [0x00, []],
    [0x01, [[0, 1050]]],
    [0x02, beeps([0, 62, 125, 187, 250, 312, 375, 437, 1000], 31)],
    [0x04, [[0, 500]]],
    [0x08, [...beeps([0, 125], 62), [1000, 50]]],
    [0x10, [...beeps([0, 125, 250], 62), [1000, 50]]],
    [0x20, [[0, 62]]],
    [0x40, beeps([0, 125], 62)],
    [0x80, [[0, 250]]],
  ])('pattern %i', (pattern, expected) => {
    const machine = sleeper();
    const hear = listenTo(machine);
    machine.write({ MELALMC: 0xc0, ALM: pattern });
    expect(beepsOf(hear(1050).left)).toEqual(expected);
  });

  test('is a tone of 4096 Hz, which ALMINV inverts', () => {
    const machine = sleeper();
    const hear = listenTo(machine);
    expect(machine.write({ MELALMC: 0xe0 }).peripherals.ports.pin('PM1').level).toBe(true);
    const edges = recordEdges(machine.write({ ALM: 1 }), 'PM1');
    expect(pitchOf(hear(250).left)).toBeCloseTo(4096, 0);
    expect(edges.length).toBe(2048);
  });
});

describe('INTALM (p.593)', () => {
  test.each([
    [0x01, 8192],
    [0x02, 512],
    [0x04, 64],
    [0x08, 2],
    [0x10, 1],
    [0x1c, 64],
  ])('ALMINT = %i gives %i a second', (enables, count) => {
    const machine = sleeper().write({ MELALMC: 0xc0, ALMINT: enables });
    const requests = recordRequests(machine, 'INTALM');
    machine.runMs(1000);
    expect(requests.length).toBe(count);
  });

  test('the counter holds, resumes and clears', () => {
    const machine = sleeper().write({ ALMINT: 0x10 });
    const requests = recordRequests(machine, 'INTALM');
    for (const MELALMC of [0xc0, 0x00, 0x40, 0x40, 0x80, 0x40, 0x40]) machine.write({ MELALMC }).runMs(750);
    expect(requests.map((cycle) => Math.round(cycle / 10_000))).toEqual([1750, 2750, 4750]);
  });

  test('wakes firmware from IDLE1', () => {
    const machine = firmware(
      `\tld (SYSCR2),28h\n\tld (MELALMC),0C0h\n\tld (ALMINT),4\n\tld (INTEALM),1\n\tld hl,0\n\tei 0
sleep:\thalt\n\tjr sleep\ntick:\tinc 1,hl\n\treti`,
      { INTALM: 'tick' },
    );
    machine.runMs(1005);
    expect([machine.register('HL'), machine.chip.descriptionOf('MLD')]).toEqual([64, ['silent', 'INTALM at 64 Hz']]);
  });
});
