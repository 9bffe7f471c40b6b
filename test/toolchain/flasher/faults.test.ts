import { expect, test } from 'vitest';
import { FlashingBench, imageOf } from '../../support/flashing';
import { hexOf, noise } from '../../support/hex-bytes';
import { DIRECTIONS, FAULTS, inject, targetsIn } from '../../support/line-faults';

test('a fault at any byte of a download through the ROM is named, or does no harm', () => {
  const bench = new FlashingBench('uart');
  const { machine } = bench;
  const code = [0x68, 0xfe, 0x3a];
  machine.runMs(2);
  const fresh = machine.snapshot();
  const outcomes = new Set();
  for (const [direction, bytes] of [
    ['sent', 18],
    ['received', 10],
  ] as const) {
    for (const fault of FAULTS) {
      // Lateness does the same at every byte, and takes long to emulate.
      for (let target = 0; target < bytes; target += fault === 'late' ? 4 : 1) {
        let count = 0;
        machine.restore(fresh);
        bench.tamper = (cable) => inject(cable, direction, fault, () => count++ === target);
        const outcome = bench.download(imageOf([0x3000, code]));
        outcomes.add(outcome);
        expect(count).toBeGreaterThan(target);
        if (fault === 'late' || fault === 'unplugged') expect(outcome).toBe(fault === 'late' ? 'done' : fault);
        if (outcome !== 'done') continue;
        machine.runMs(1);
        expect([machine.chip.cpu.pc, machine.peek(0x3000, 3)]).toEqual([0x3000, 0x3afe68]);
      }
    }
  }
  const named = [
    'no-answer',
    'wrong-answer',
    'baud-refused',
    'no-sum',
    'wrong-sum',
    'command-refused',
    'start-unconfirmed',
  ];
  expect(outcomes).toEqual(new Set(['done', 'unplugged', ...named]));
}, 180_000);

const MESSAGES = ['Hello', 'Change to', 'CFI query', 'CRC of', 'Read', 'Erase', 'Program', 'Write', 'Start at'];

function loaderJob(link: 'uart' | 'usb') {
  const bench = new FlashingBench(link);
  const old = noise(8, 5);
  bench.fill(0xff0000, old);
  const image = imageOf([0x3000, [0x68, 0xfe]], [0xff0004, noise(4)]);
  const isWritten = () => hexOf(bench.contents(0xff0000, 8)) === hexOf([...old.slice(0, 4), ...noise(4)]);
  return { bench, image, isWritten };
}

test.each(DIRECTIONS.flatMap((direction) => FAULTS.slice(0, 3).map((fault) => [fault, direction])))(
  'a byte that is %s when %s, in each message of the loader, is made good',
  (fault, direction) => {
    const { bench, image, isWritten } = loaderJob('uart');
    const { isTarget, missed } = targetsIn(bench, MESSAGES);
    bench.tamper = (cable) => inject(cable, direction, fault, isTarget);
    // Once the program runs, nobody is there to repeat the last reply.
    const isLastReplyLost = direction === 'received' && fault !== 'late';
    expect(bench.download(image, { loaderBaud: 38400 })).toBe(isLastReplyLost ? 'start-unconfirmed' : 'done');
    bench.machine.runMs(5);
    expect([missed(), isWritten(), bench.machine.chip.cpu.pc]).toEqual([[], true, 0x3000]);
  },
);

test.each(FAULTS.slice(0, 3))(
  'over USB, a byte that is %s is refused by the ROM, and made good by the loader',
  (fault) => {
    const { bench, image, isWritten } = loaderJob('usb');
    if (fault !== 'late') {
      bench.tamper = (cable) => inject(cable, 'sent', fault, targetsIn(bench, ['End record']).isTarget);
      expect(bench.download(image)).toBe('transfer-refused');
      bench.reset();
    }
    const { isTarget, missed } = targetsIn(bench, MESSAGES);
    bench.tamper = (cable) => inject(cable, 'sent', fault, isTarget);
    expect([bench.download(image), isWritten(), missed()]).toEqual(['done', true, ['Change to']]);
  },
);

test('a USB cable that is pulled at any message ends in a named error, and a rerun loses nothing', () => {
  const { bench, image, isWritten } = loaderJob('usb');
  const { machine } = bench;
  for (const message of [
    'Request 02H',
    'End record',
    'Request 04H',
    ...MESSAGES.filter((text) => text !== 'Change to'),
  ]) {
    const pull = (event) => {
      if (event.kind === 'log' && event.text.startsWith(message)) machine.input({ kind: 'usb', action: 'unplug' });
      return false;
    };
    bench.reset();
    machine.input({ kind: 'usb', action: 'plug' });
    expect([message, bench.download(image, {}, pull)]).toEqual([message, 'unplugged']);
  }
  expect(isWritten()).toBe(true);
});

test('a line that stops working at the raised rate goes on at the slow one', () => {
  const { bench, image, isWritten } = loaderJob('uart');
  bench.tamper = (cable) =>
    inject(cable, 'received', 'dropped', () => bench.sent.includes('CFI query') && cable.baud > 19200);
  expect([bench.download(image, { loaderBaud: 38400 }), isWritten()]).toEqual(['done', true]);
  expect(bench.messages).toContain('going on at 19200 bps');
});

test('a loader that falls silent is given up on', () => {
  const { bench, image } = loaderJob('uart');
  bench.tamper = (cable) => inject(cable, 'received', 'dropped', () => bench.sent.includes('CFI query'));
  expect(bench.download(image, { loaderBaud: 19200 })).toBe('loader-silent');
});
