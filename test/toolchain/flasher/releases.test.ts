import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { toLittleEndian } from '../../../base/bytes';
import { loaderJob } from '../../../toolchain/flasher/job';
import { Wire } from '../../../toolchain/flasher/link/wire';
import { bootOverUart, findUartRom } from '../../../toolchain/flasher/link/uart-boot';
import { bootOverUsb, findUsbRom } from '../../../toolchain/flasher/link/usb-boot';
import { assembleText } from '../../support/assemble';
import { FlashingBench, imageOf } from '../../support/flashing';
import { hexOf, noise } from '../../support/hex-bytes';

test.each(['uart', 'usb'] as const)("over %s, the first release's loader is replaced without a reset", (link) => {
  const { segments, symbols } = assembleText(readFileSync('test/data/first-release-loader.asm', 'utf8'));
  const block = { address: 0x3000, bytes: segments[0].bytes };
  const romBaud = symbols.find(({ name }) => name === 'rom_baud').value - segments[0].address;
  block.bytes.set(toLittleEndian(link === 'uart' ? 38400 : 0, 2), romBaud);
  const bench = new FlashingBench(link);
  bench.run(function* (cable) {
    const wire = new Wire(cable, () => {});
    yield* link === 'uart' ? findUartRom(wire) : findUsbRom(wire);
    yield* link === 'uart' ? bootOverUart(wire, block, 38400, 'loader') : bootOverUsb(wire, block, 'loader');
    yield* cable.pause(20);
  });
  expect(bench.download(imageOf([0xff0000, noise(40)])), bench.messages).toBe('done');
  expect([bench.sent.includes('Start at 003000H'), hexOf(bench.contents(0xff0000, 40))]).toEqual([
    true,
    hexOf(noise(40)),
  ]);
});

test("the first release's commands mean what they did, whatever a job has set up since", () => {
  const bench = new FlashingBench('usb', { type: 'nor-flash', sizeKB: 32768, sectorEraseMs: 2 });
  bench.fill(0x800000, noise(4));
  bench.read({ address: 0x1000000, length: 4 });
  const replies = bench.run((cable) =>
    loaderJob(cable, {}, [], function* (client) {
      const all = [];
      for (const request of [
        { command: 'hello' },
        { command: 'query' },
        { command: 'erase', address: 0x800000 },
        { command: 'program', address: 0x800002, count: 32, data: Uint8Array.of(1, 2, 3, 4) },
        { command: 'read', address: 0x800000, count: 6 },
      ] as const) {
        all.push(yield* client.ask({ ...request, text: request.command }));
      }
      return ['', all];
    }),
  );
  const [hello, query, , , read] = replies.map(({ data }) => data);
  expect(replies.map(({ status }) => status)).toEqual(['OK', 'OK', 'OK', 'OK', 'OK']);
  expect([hello[0], query.length, hexOf(query.slice(0, 4)), hexOf(query.slice(64, 70))]).toEqual([
    1,
    288,
    '01 00 7E 22',
    '51 00 52 00 59 00',
  ]);
  expect(hexOf(read)).toBe('FF FF 01 02 03 04');
});

test('a sector file that the first release kept is put back', () => {
  const bench = new FlashingBench('usb');
  const asked: string[] = [];
  const kept = { file: 'kept.hex', image: imageOf([0xff1000, noise(8)]), release: () => asked.push('released') };
  const keptStore = { save: () => kept, leftOver: (id: string) => (asked.push(id), [kept]) };
  expect(bench.download(imageOf([0xff8000, [1]]), { keptStore })).toBe('done');
  expect([asked, hexOf(bench.contents(0xff1000, 8))]).toEqual([
    ['0001-227E-2221-2201-64KB', 'released'],
    hexOf(noise(8)),
  ]);
});
