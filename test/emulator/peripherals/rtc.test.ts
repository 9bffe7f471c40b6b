import { describe, expect, test } from 'vitest';
import { recordEdges, recordRequests } from '../../support/pins';
import { firmware } from '../../support/system';

const SECOND = 10_000_000;
const COLUMNS = ['YEARR', 'MONTHR', 'DATER', 'DAYR', 'HOURR', 'MINR', 'SECR'];
const [RUN, PAGE_1, ALARM, INTERRUPT] = [0x08, 0x01, 0x04, 0x80];

/** The time is "year month day weekday hour minute second". */
function clockAt(time, page1 = {}) {
  const values = Object.fromEntries(time.split(' ').map((digits, i) => [COLUMNS[i], parseInt(digits, 16)]));
  const machine = firmware('sleep:\thalt\n\tjr sleep').write({ PAGER: PAGE_1, MONTHR: 1, YEARR: 1, ...page1 });
  return machine.write({ PAGER: 0, ...values, RESTR: 0xe0 }).write({ PAGER: RUN });
}

const timeOf = (machine) => COLUMNS.map((name) => machine.read(name).toString(16)).join(' ');
const inSeconds = (cycles) => cycles.map((cycle) => Number((cycle / SECOND).toFixed(4)));

describe('the calendar', () => {
  test.each([
    ['a century', '99 12 31 6 23 59 59', {}, '0 1 1 0 0 0 0'],
    ['ten seconds', '1 1 1 1 0 0 9', {}, '1 1 1 1 0 0 10'],
    ['a month of 30 days', '25 9 30 2 23 59 59', {}, '25 10 1 3 0 0 0'],
    ['a month of 31 days', '25 8 30 6 23 59 59', {}, '25 8 31 0 0 0 0'],
    ['February', '25 2 28 5 23 59 59', {}, '25 3 1 6 0 0 0'],
    ['February of a leap year', '24 2 28 3 23 59 59', { YEARR: 0 }, '24 2 29 4 0 0 0'],
    ['noon in 12-hour mode', '25 1 1 3 11 59 59', { MONTHR: 0 }, '25 1 1 3 20 0 0'],
    ['midnight in 12-hour mode', '25 1 1 3 31 59 59', { MONTHR: 0 }, '25 1 2 4 0 0 0'],
  ])('steps over %s', (_, before, page1, after) => {
    const machine = clockAt(before, page1);
    machine.runMs(999);
    expect(timeOf(machine)).toBe(before);
    machine.runMs(2);
    expect(timeOf(machine)).toBe(after);
  });

  test('the leap counter steps with the year', () => {
    const machine = clockAt('23 12 31 0 23 59 59', { YEARR: 3 });
    machine.runMs(1001);
    expect(machine.write({ PAGER: RUN | PAGE_1 }).read('YEARR')).toBe(0);
  });

  test.each([
    ['29', '25 1 1 3 8 59 0'],
    ['30', '25 1 1 3 9 0 0'],
  ])('ADJUST rounds %s seconds', (seconds, after) => {
    expect(timeOf(clockAt(`25 1 1 3 8 59 ${seconds}`).write({ PAGER: RUN | 0x10 }))).toBe(after);
  });
});

test('of three carries while it is stopped, one is kept (p.586)', () => {
  const machine = clockAt('25 1 1 3 0 0 0').write({ PAGER: 0 });
  machine.runMs(3500);
  expect([machine.read('SECR'), machine.write({ PAGER: RUN }).read('SECR')]).toEqual([0, 1]);
  machine.runMs(501);
  expect(machine.read('SECR')).toBe(2);
});

test('after RSTTMR no carry comes for a second (p.585)', () => {
  const machine = clockAt('25 1 1 3 0 0 0');
  machine.runMs(900);
  machine.write({ RESTR: 0xe0 }).runMs(999);
  expect(machine.read('SECR')).toBe(0);
});

describe('INTRTC', () => {
  function requests(machine, settings, milliseconds) {
    const cycles = recordRequests(machine, 'INTRTC');
    for (const each of settings) machine.write(each);
    machine.runMs(milliseconds);
    return inSeconds(cycles);
  }

  test('at 1 Hz comes half a second from each step (p.584)', () => {
    const settings = [{ RESTR: 0x40 }, { PAGER: RUN | INTERRUPT }];
    expect(requests(clockAt('25 1 1 3 0 0 0'), settings, 3000)).toEqual([0.5, 1.5, 2.5]);
  });

  test('at 16 Hz comes every 2048 fs clocks', () => {
    const times = requests(clockAt('25 1 1 3 0 0 0'), [{ RESTR: 0x80 }, { PAGER: RUN | INTERRUPT }], 1000);
    expect([times.length, times[5] - times[4]]).toEqual([16, expect.closeTo(2048 / 32768, 3)]);
  });

  test('comes when the clock reaches the alarm, and ALARM is low for that minute', () => {
    const machine = clockAt('25 1 1 3 6 59 58', { HOURR: 7, MINR: 0 }).write({ PMFC: 0x04 });
    const edges = recordEdges(machine, 'PM2');
    expect(requests(machine, [{ PAGER: RUN | ALARM }, { PAGER: RUN | ALARM | INTERRUPT }], 7200_000)).toEqual([2]);
    expect(inSeconds(edges.map(([cycle]) => cycle))).toEqual([2, 62]);
  });

  test('comes each minute once the alarm is reset', () => {
    const settings = [{ RESTR: 0xd0, PAGER: RUN | ALARM }, { PAGER: RUN | ALARM | INTERRUPT }];
    expect(requests(clockAt('25 1 1 3 0 0 50', { MINR: 0x30 }), settings, 100_000)).toEqual([10, 70]);
  });

  test('needs INTENA', () => {
    expect(requests(clockAt('25 1 1 3 0 0 0'), [{ RESTR: 0x40 }], 2000)).toEqual([]);
  });

  test('wakes firmware from IDLE1 for an hour', () => {
    const machine = firmware(
      `\tld (SYSCR2),28h\n\tld (RESTR),60h\n\tld (PAGER),08h\n\tld (PAGER),88h\n\tld (INTERTC),1\n\tld hl,0\n\tei 0
sleep:\thalt\n\tjr sleep\ntick:\tinc 1,hl\n\treti`,
      { INTRTC: 'tick' },
    );
    machine.runMs(3600_100);
    expect([machine.register('HL'), timeOf(machine)]).toEqual([3600, '0 1 1 6 1 0 0']);
    expect(machine.chip.descriptionOf('RTC')).toEqual(['00-01-01 01:00:00, running', 'INTRTC at 1 Hz']);
  });
});

test.each([
  ['pin', RUN],
  ['watchdog', RUN],
  ['hot', RUN | INTERRUPT],
])('it runs on through a %s reset (p.576, p.582)', (kind, pager) => {
  const machine = clockAt('25 1 1 3 0 0 0').write({ PAGER: RUN | INTERRUPT });
  machine.runMs(1500);
  machine.chip.reset(kind);
  machine.startDirectly(0x3000);
  machine.runMs(501);
  expect([timeOf(machine), machine.read('PAGER')]).toEqual(['25 1 1 3 0 0 2', pager]);
});

test('it stands while fs does, and a running clock alone does not keep HALT from being final', () => {
  const machine = clockAt('25 1 1 3 0 0 0');
  expect(machine.run().reason).toBe('halt');
  machine.write({ SYSCR0: 0 }).runMs(5000);
  expect(machine.read('SECR')).toBe(0);
});

test('it stands in STOP, as all circuits do (p.39), and goes on afterwards', () => {
  const machine = clockAt('25 1 1 3 0 0 0').write({ SYSCR2: 0x14, INTE0: 1 });
  machine.runMs(5000);
  expect([machine.chip.clocks.mode, machine.read('SECR')]).toEqual(['STOP', 0]);
  machine.write({ SYSCR2: 0x1c }).chip.interrupts.line('INT0').raise();
  machine.runStates(1000);
  machine.write({ INTCLR: 0x0a }).runMs(1500);
  expect(machine.read('SECR')).toBe(1);
});
