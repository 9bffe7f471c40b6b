import { describe, expect, test } from 'vitest';
import { NandFlash } from '../../../emulator/board/parts/nand-flash/flash';
import { eraseFlash, verifyFlash } from '../../../toolchain/flasher/download';
import { cancelled } from '../../../toolchain/flasher/common/failure';
import { probe } from '../../../toolchain/flasher/probe';
import { assembleText } from '../../support/assemble';
import { FlashingBench, imageOf, nandBench, readNandOf, SMALL_FLASH } from '../../support/flashing';
import { hexOf, noise } from '../../support/hex-bytes';
import { DIRECTIONS, inject, targetsIn } from '../../support/line-faults';

const OLD = noise(1300, 5);
const IDENTIFYING = [
  'Open the bus',
  'Reset the flash',
  'CFI query',
  'Read the CFI',
  'Ask for the IDs',
  'Set the loader',
];
const NAND = { pageBytes: 512, spareBytes: 16, pagesPerBlock: 16, blocks: 1, dataBits: 8 };

function used(settings = {}) {
  const bench = new FlashingBench('uart', { ...SMALL_FLASH, ...settings });
  bench.fill(0, OLD);
  return bench;
}

const reporting = (bench, job) =>
  bench.run((cable, onEvent) => job(cable, { onEvent, confirm: () => true, keptStore: bench.keptStore }));

/** Each has the messages of its stages, and gives its outcome: `done` only if the result is right. */
const JOBS = {
  backup: {
    messages: [...IDENTIFYING, 'Look for data', 'Read FF', 'CRC of'],
    bench: () => used(),
    run(bench) {
      const { outcome, bytes } = bench.read();
      return outcome !== 'done' || Buffer.from(bytes).equals(bench.cells) ? outcome : 'wrong';
    },
  },
  verify: {
    messages: ['CRC of'],
    bench: () => used(),
    run: (bench) =>
      reporting(bench, (cable, options) => verifyFlash(imageOf([0xff0000, OLD]), cable, options)) ?? 'done',
  },
  'erase of a locked block': {
    messages: ['Ask for the locks', 'Unlock', 'Read FF', 'Erase', 'Program', 'Lock'],
    bench: () => used({ commandSet: 'intel', locks: 'volatile' }),
    run(bench) {
      const outcome = reporting(bench, (cable, options) =>
        eraseFlash({ address: 0xff0000, length: 100 }, cable, options),
      );
      return (
        outcome ??
        (hexOf(bench.cells.slice(0, OLD.length)) === hexOf(OLD.slice().fill(0xff, 0, 100)) ? 'done' : 'wrong')
      );
    },
  },
  NAND: {
    messages: ['Reset the NAND', 'Ask for the NAND', 'Fetch', 'Look for data', 'Read 00', 'CRC of'],
    bench() {
      const bench = nandBench('uart', NAND);
      bench.machine.board.first(NandFlash).storage.write(528, OLD.slice(0, 528));
      return bench;
    },
    run(bench) {
      const { outcome, image } = readNandOf(bench, { geometry: NAND });
      return outcome !== 'done' || image.subarray(528, 1056).equals(OLD.slice(0, 528)) ? outcome : 'wrong';
    },
  },
  probe: {
    messages: [
      'Read 3FE',
      'Write',
      'Set every',
      'Raise INTTA1',
      'Raise INTP0',
      'Raise INTRX0',
      'Raise INTTX0',
      'Raise INTTC3',
      'Time mul_b',
    ],
    bench: () => used(),
    run(bench) {
      const findings = reporting(bench, probe);
      if (typeof findings === 'string') return findings;
      const { vectors, states } = findings.corrections;
      const found = [vectors.INTTA1, vectors.INTP0, vectors.INTRX0, vectors.INTTX0, vectors.INTTC3, states.mul].join();
      return found === '0x5C,0x50,0x80,0x84,0xDC,7,9,9' ? 'done' : found;
    },
  },
};

describe.each(Object.entries(JOBS))('%s', (_, { messages, bench: benchOf, run }) => {
  test.each([...DIRECTIONS.map((direction) => ['dropped', direction]), ['corrupted', 'received'], ['late', 'sent']])(
    'a byte that is %s when %s, at each stage, is made good',
    (fault, direction) => {
      const bench = benchOf();
      const { isTarget, missed } = targetsIn(bench, messages);
      bench.tamper = (cable) => inject(cable, direction, fault, isTarget);
      expect([run(bench), missed()], bench.messages).toEqual(['done', []]);
    },
  );

  test('a cable that is pulled at each stage in turn is named, and the job can be run again', () => {
    const bench = benchOf();
    for (const message of messages) {
      const { isTarget } = targetsIn(bench, [message]);
      bench.tamper = (cable) => inject(cable, 'received', 'unplugged', isTarget);
      const outcome = run(bench);
      // A rerun passes over what is done already.
      expect([message, outcome]).toEqual([
        message,
        bench.sent.some((text) => text.startsWith(message)) ? 'unplugged' : 'done',
      ]);
      bench.reset();
    }
    bench.tamper = () => {};
    expect(run(bench), bench.messages).toBe('done');
  });
});

test('firmware that echoes is not taken for a loader', () => {
  const bench = new FlashingBench('uart');
  bench.tamper = (cable) => {
    cable.send = function* (bytes) {
      for (const byte of bytes) cable.hear({ kind: 'uart', byte, baud: cable.baud });
      yield;
    };
  };
  for (const address of [0x3000, 0xff0000]) {
    expect(bench.download(imageOf([address, [1]]))).toBe('no-answer');
    expect(bench.events.at(-1)).toMatchObject({
      message: expect.stringContaining('a program that echoes'),
      checks: expect.arrayContaining([expect.stringContaining('Reset the board in BOOT mode')]),
    });
  }
});

test.each([
  ['records', 'Reset the board in BOOT mode'],
  ['write', 'Run the same job again'],
])('a job that is cancelled at "%s" says what to do', (step, advice) => {
  const bench = new FlashingBench('uart');
  bench.tamper = (cable) => {
    const send = cable.send.bind(cable);
    cable.send = (bytes) => {
      if (bench.events.some((event) => event.kind === 'step' && event.step === step)) throw cancelled();
      return send(bytes);
    };
  };
  expect(bench.download(imageOf([0xff0000, [1]]))).toBe('cancelled');
  expect(bench.events.at(-1)).toMatchObject({ checks: [expect.stringContaining(advice)] });
});

test("the line is at the program's rate before it starts, so that its first byte arrives", () => {
  const image = assembleText(' org 3000h\n ld (BR0ADD),15\n ld (BR0CR),54h\n ld (SC0BUF),"!"\n jr $');
  const bench = new FlashingBench('uart');
  let line;
  bench.tamper = (cable) => (line = cable);
  const rates: number[] = [];
  const note = (event) => (event.kind === 'log' && event.text.startsWith('Start at') && rates.push(line.baud), false);
  expect(bench.download(image, { loader: true, programBaud: 9600 }, note)).toBe('done');
  expect([rates, line.baud, bench.messages.includes('may be lost')]).toEqual([[9600], 9600, false]);
});
