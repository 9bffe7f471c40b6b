import { describe, expect, it } from 'vitest';
import { framesOf } from '../../../adapter/debug/core/frames';
import { Breakpoint } from '../../../adapter/debug/breakpoints/breakpoint';
import { loadFirmware, startMachine } from '../../../adapter/simulation/launch/launch';
import { Session } from '../../../adapter/simulation/session/session';
import { build } from '../../../toolchain/build/build';
import { imageWriterFor } from '../../../toolchain/images/write-image';
import { memoryFiles } from '../../support/memory-files';

const PROJECT = JSON.stringify({ board: { parts: { flash: { type: 'nor-flash', sizeKB: 32768 } } } });

/** Bank 5 of LOCAL-Z starts at 5 x 4 MB. Bank 0 starts with the bytes that the internal RAM hides. */
const SOURCE = `
	org	1400000h
	phase	800000h
high:	ldw	(LOCALRZ),8000h+(last>>22)
	ld	a,(800000h+(last&3FFFFFh))
	ldw	(LOCALRZ),8000h
	ld	w,(800010h)
	ret
	dephase
	org	1FFFFFFh
last:	db	42h
	org	10000010h
	db	17h
	org	0FF0000h
reset:	ld	xsp,4A000h
	ld	(P8FC2),04h
	ld	(P8FC),0
	ldw	(LOCALPZ),8005h
	call	high
done:	halt
	org	0FFFF00h
	dd	reset
`;

function open(name: string, files: Record<string, string | Uint8Array>, options = {}) {
  const firmware = loadFirmware(name, options, memoryFiles({ '/p/tlcs900.json': PROJECT, ...files }));
  return new Session(firmware, startMachine(firmware));
}

const buildOf = (source: string, script?: string) =>
  build(
    { sources: ['/p/a.asm'], link: script && '/p/a.lcf' },
    memoryFiles({ '/p/a.asm': source, '/p/a.lcf': script ?? '' }),
  );

describe('a flash of 32 MB', () => {
  it('runs, and is debugged, from a bank above 16 MB', async () => {
    const session = open('/p/a.asm', { '/p/a.asm': SOURCE });
    new Breakpoint(session, 1, { kind: 'line', file: '/p/a.asm', line: 8 }, () => {});
    await session.run({ stopAtFinalHalt: true });
    expect(framesOf(session).map(({ name }) => name)).toEqual(['high', 'reset']);
    expect(session.target.register('WA')!.get()).toBe(0x1742);
  });

  it.each(['a.hex', 'a.s24'])('goes through %s', async (name) => {
    const session = open(`/p/${name}`, { [`/p/${name}`]: imageWriterFor(name)(buildOf(SOURCE).program) });
    await session.run({ stopAtFinalHalt: true });
    expect(session.target.register('WA')!.get()).toBe(0x1742);
  });

  it('makes a binary in the order of the flash, which loads at its first offset', () => {
    const whole = imageWriterFor('a.bin')(buildOf(SOURCE).program) as Uint8Array;
    expect([whole.length, whole[0], whole[0x1400000 - 0x10], whole.at(-1)]).toEqual([2 ** 25 - 0x10, 0x17, 0xf1, 0x42]);
    const { target } = open('/p/a.bin', { '/p/a.bin': Uint8Array.of(1, 2) }, { loadAddress: 0x1400000 });
    expect(target.peekStored({ memory: 'flash', offset: 0x1400000 }, 2)).toBe(0x0201);
  });

  it('is filled by a linker script', () => {
    const source = '$maximum\nfar section code large\nhigh: ret\ntext section romdata large\nlast: db 42h\n end';
    const script = 'sections { far org=0x1400000 addr=0x800000 : { *(far) } text org=0x1FFFFFF : { *(text) } }';
    const { program, diagnostics } = buildOf(source, script);
    expect(diagnostics).toEqual([]);
    expect(program.segments.map(({ address, bytes }) => [address, ...bytes])).toEqual([
      [0x1400000, 0x0e],
      [0x1ffffff, 0x42],
    ]);
    expect(program.symbols).toContainEqual(
      expect.objectContaining({ name: 'high', value: 0x800000, storedAt: 0x1400000 }),
    );
  });
});

it('says how large the flash must be', () => {
  expect(() => open('/p/a.asm', { '/p/a.asm': SOURCE, '/p/tlcs900.json': '{}' })).toThrow(
    'the board has no memory at 1400000H: "flash" has 16384 KB',
  );
});

it.each([
  [' org 1400000h\n nop', 'code above FFFFFFH runs in a window of the MMU'],
  [' org 0FFFFFFh\n dw 1', 'this goes past FFFFFFH'],
  [' org 1400000h\n phase 0FFFFFFh\n dw 1', 'this goes past FFFFFFH'],
  [' org 10049FFFh\n dw 1', 'the largest flash'],
])('refuses %j', (source, message) => {
  expect(buildOf(source).diagnostics.map((diagnostic) => diagnostic.message)).toEqual([
    expect.stringContaining(message),
  ]);
});
