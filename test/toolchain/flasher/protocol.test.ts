import { describe, expect, test } from 'vitest';
import { download } from '../../../toolchain/flasher/download';
import { awaited, runTask } from '../../../toolchain/flasher/link/transport';
import { crc32 } from '../../../toolchain/flasher/loader/frames';
import { imageOf } from '../../support/flashing';
import { BOOK_DATA, BOOK_RECORD, bytesOf, END_RECORD, hexOf } from '../../support/hex-bytes';

const BOOK = imageOf([0x3000, bytesOf(BOOK_DATA)]);
const NAME = '54 4D 50 39 32 43 5A 32 36 20 20 20 20 20 20';

/** The PC's side alone. Each answer is given once the PC has sent something and listens. */
async function transcript(link: string, image, answers: string[], options = {}) {
  const lines: string[] = [];
  const events = [];
  let [now, hasSent] = [0, false];
  const note = (line: string) => awaited(void lines.push(line));
  const transport = {
    link,
    nowMs: () => now,
    send: (bytes) => ((hasSent = true), note(`> ${hexOf(bytes)}`)),
    control: (setup) => ((hasSent = true), note(`setup ${hexOf(setup)}`)),
    setBaud: (baud) => (lines.push(`${baud} bps`), awaited(true)),
    pause: (ms) => ((now += ms), ms >= 1000 ? note(`wait ${ms}`) : awaited(undefined)),
    receive(timeoutMs) {
      const answer = (hasSent && answers.shift()) || '';
      hasSent = false;
      if (answer) lines.push(`< ${answer}`);
      else now += timeoutMs;
      return awaited(Uint8Array.from(bytesOf(answer)));
    },
  };
  const task = download(image, transport, { ...options, onEvent: (event) => events.push(event) });
  await runTask(task).catch(() => {});
  const last = events.at(-1);
  return { lines, events, outcome: last.code ?? last.kind, last };
}

describe('UART', () => {
  const GREETING = '5A 00 FF 62 A1 77';

  test("the data book's sequence, whatever the version and frequency bytes are", async () => {
    const { lines, events, outcome } = await transcript('uart', BOOK, [GREETING, '18', '04 09', 'C0']);
    expect(lines).toEqual([
      ...['> 5A', `< ${GREETING}`, '> 18', '< 18', '19200 bps'],
      ...[`> ${BOOK_RECORD}`, `> ${END_RECORD}`, '< 04 09', '> C0', '< C0'],
    ]);
    expect(outcome).toBe('done');
    expect(events.filter(({ kind }) => kind === 'step').map(({ step }) => step)).toEqual(events[0].steps);
  });

  test.each([
    [9600, '28'],
    [38400, '07'],
  ])('%d bps is code %s, and the SUM of A1 B2 C3 D4 is 02EAH', async (baud, code) => {
    const image = imageOf([0x3000, bytesOf('A1 B2 C3 D4')]);
    const { lines, outcome } = await transcript('uart', image, [GREETING, code, '02 EA', 'C0'], { baud });
    expect([lines[2], lines[5], outcome]).toEqual([`> ${code}`, '> 3A 04 30 00 00 A1 B2 C3 D4 E2', 'done']);
  });

  test('records stop at a bank, which an address record announces', async () => {
    const { lines, events } = await transcript('uart', imageOf([0xffff, [1, 2]]), [GREETING, '18']);
    expect(lines.slice(5, 8)).toEqual([
      '> 3A 01 FF FF 00 01 00',
      '> 3A 02 00 00 02 10 00 EC',
      '> 3A 01 00 00 00 02 FD',
    ]);
    expect(events[0].warnings).toHaveLength(1);
  });

  test.each([
    [[], 'no-answer', 'AM0'],
    [['A5'], 'wrong-answer', 'P91'],
    [['5A 46 52'], 'no-answer', 'Reset'],
    [[GREETING, '62 62 62'], 'baud-refused', 'crystal'],
    [[GREETING, 'A1 A1 A1'], 'framing-error', 'baud'],
    [[GREETING, 'A3 A3 A3'], 'overrun', 'Reset'],
    [[GREETING, '18'], 'no-sum', 'baud'],
    [[GREETING, '18', '09 04'], 'wrong-sum', 'Reset'],
    [[GREETING, '18', '04 09', '64 64 64'], 'command-refused', 'Reset'],
    [[GREETING, '18', '04 09'], 'start-unconfirmed', 'running'],
  ])('the answers %j end in %s', async (answers, code, advice) => {
    const { lines, last } = await transcript('uart', BOOK, [...answers]);
    expect([last.code, last.checks.join()]).toEqual([code, expect.stringContaining(advice)]);
    expect(lines.includes('> C0')).toBe(answers.includes('04 09'));
  });

  test.each([0x2fff, 0x497ff, 0x49fff, 0x100])('nothing is sent for bytes at %d', async (address) => {
    expect(await transcript('uart', imageOf([address, [1, 2]]), [])).toMatchObject({ lines: [], outcome: 'bad-image' });
  });
});

describe('USB', () => {
  test("the data book's sequence", async () => {
    const { lines, outcome } = await transcript('usb', BOOK, [NAME, NAME, '00']);
    expect(lines).toEqual([
      ...['setup 40 00 00 00 00 00 00 00', `< ${NAME}`],
      ...['setup 40 00 00 00 00 00 00 00', `< ${NAME}`, 'setup 40 02 00 00 1C 00 00 00'],
      ...[`> ${BOOK_RECORD} ${END_RECORD}`, 'wait 2000', 'setup 40 04 00 00 00 00 00 00', '< 00'],
    ]);
    expect(outcome).toBe('done');
  });

  test.each(['02', '04', '06', '08', '0A', '55'])('result %s is a failure', async (code) => {
    const { last } = await transcript('usb', BOOK, [NAME, NAME, code]);
    expect([last.code, last.message]).toEqual(['transfer-refused', expect.stringContaining(`${code}H`)]);
  });

  test('another device gets no records', async () => {
    const { lines, outcome } = await transcript('usb', BOOK, [NAME.replace('5A', '48')]);
    expect([lines.length, outcome]).toEqual([2, 'wrong-answer']);
  });

  test('the stream never ends with a full packet', async () => {
    const { lines } = await transcript('usb', imageOf([0x3000, new Uint8Array(52).fill(1)]), [NAME, NAME]);
    expect([lines[4], bytesOf(lines[5]).length]).toEqual(['setup 40 02 00 00 41 00 00 00', 65]);
  });
});

test('CRC-32 has its published check value', () => {
  expect(crc32(new TextEncoder().encode('123456789'))).toBe(0xcbf43926);
});
