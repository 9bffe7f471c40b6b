import { expect, test } from 'vitest';
import { checkAccess } from '../../../chip/sfr/access-checks';
import { sfrAccessesOf } from '../../../src/language-server/text/instructions';
import { assembleFile } from '../../support/assemble';
import { FlashingBench, imageOf } from '../../support/flashing';
import { noise } from '../../support/hex-bytes';
import { TestMachine } from '../../support/machine';

test.each(['firmware/boot-rom/boot-rom.asm', 'firmware/loader/loader.asm'])(
  '%s accesses the SFRs as the data book allows',
  (file) => {
    const { segments, lines } = assembleFile(file);
    const machine = new TestMachine({ startMode: 'BOOT' });
    machine.chip.bus.poke(segments[0].address, segments[0].bytes);
    const code = lines.filter(({ kind }) => kind === 'code');
    const accesses = code.flatMap(({ address }) => sfrAccessesOf(machine.instructionAt(address)!));
    expect(accesses.length).toBeGreaterThan(40);
    expect(accesses.flatMap((access) => checkAccess(access))).toEqual([]);
  },
);

test.each(['uart', 'usb'] as const)('over %s, neither the ROM nor the loader reads unwritten RAM', (link) => {
  const bench = new FlashingBench(link);
  const { bus } = bench.machine.chip;
  const reads = [];
  bus.unwritten.track();
  bus.unwrittenRead.on(({ address }) => reads.push(address));
  bench.fill(0xff0000, noise(64));
  expect(bench.download(imageOf([0x3000, [0x68, 0xfe]], [0xff0001, noise(9, 2)]))).toBe('done');
  expect([...reads, ...bench.machine.notices]).toEqual([]);
});
