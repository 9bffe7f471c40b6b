import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { build } from '../../../toolchain/build/build';
import { loadProgram } from '../../../toolchain/build/load';
import { disassemble } from '../../../toolchain/disassembler/disassemble';
import { rangeOfBank } from '../../../toolchain/disassembler/reach';
import { writeBinary } from '../../../toolchain/images/formats/binary';
import { programOf } from '../../support/assemble';
import { dumpOf, PRODUCT } from '../../support/dump';
import { memoryFiles } from '../../support/memory-files';

/** The statements of a dump's disassembly, once it is seen to assemble back to the dump, or to the range. */
function roundTrip(bytes, { names = '', ...options }: { names?: string; range?; guessCode? } = {}) {
  const { program, dump, hints, raw } = loadProgram('/d.bin', {}, memoryFiles({ '/d.bin': bytes, '/d.sym': names }));
  const source = [
    ...disassemble(program, path.posix, { dump, hints, raw: { ...raw!, name: 'd.bin' }, ...options }),
  ].join('');
  const back = programOf(build({ sources: ['/a.asm'] }, memoryFiles({ '/a.asm': source, '/d.bin': bytes })));
  const { start = dump!.base, end = Infinity } = options.range ?? {};
  expect(Buffer.compare(writeBinary(back), bytes.subarray(start - dump!.base, end - dump!.base))).toBe(0);
  return source.split('\n').map((line) =>
    line
      .replace(/\t; .*/, '')
      .replace(/\s+/g, ' ')
      .trim(),
  );
}

const small = (code: string) => dumpOf(`\torg 0FF0000h\n${code}\n\torg 0FFFF00h\n\tdd 0FF0000h`, { size: 0x10000 });

describe('a dump of 16 MB', () => {
  const { bytes, hex } = dumpOf(PRODUCT, { packed: 2 ** 21 });

  it('names SFRs and handlers, follows tables and banks, and leaves packed data compact', () => {
    const lines = roundTrip(bytes);
    expect(lines).toEqual(
      expect.arrayContaining([
        'reset:',
        'ld (WDMOD),0',
        'incw 1,(4000h)',
        'dd INTTA1_handler',
        `dd sub_${hex('second')}`,
        'call sub_400000',
        'phase 800000h',
        'add (4002h),10h',
      ]),
    );
    expect(lines.join('\n')).toContain('Version 1.0 of the product');
    expect(lines).not.toContain('add (4002h),4');
    expect(lines.length).toBeLessThan(300);
  });

  it('takes names and hints, and shows one bank', () => {
    const names = `count equ 4002h\nbump equ 800000h ; code stored 400000h\n; code 0${hex('hidden')}h\n; data 0${hex('first')}h 2`;
    expect(roundTrip(bytes, { names, range: rangeOfBank(1, undefined) })).toEqual(
      expect.arrayContaining(['bump:', 'inc 1,(count)', 'count equ 4002h']),
    );
    const lines = roundTrip(bytes, { names, range: { start: 0xff0000, end: 0xff0100 } });
    expect(lines).toEqual(
      expect.arrayContaining([
        'add (count),4',
        'call bump',
        'bump equ 800000h',
        expect.stringMatching(/^db 0C9h,0A9h/),
      ]),
    );
  });
});

it('places a small flash where its reset vector points', () => {
  const { bytes } = dumpOf('\torg 0C10000h\nreset:\tjp reset\n\torg 0C3FF00h\n\tdd reset', { size: 0x40000 });
  expect(roundTrip(bytes)).toEqual(expect.arrayContaining(['org 0C00000h', 'jp reset', 'dd reset']));
});

it('follows the cases of a switch', () => {
  const { bytes } = small(`
	cp	wa,1
	ret	ugt
	add	wa,wa
	lda	xix,(offsets)
	ld	wa,(xix+wa)
	lda	xix,(zero)
	jp	(xix+wa)
zero:	ld	a,7
	ret
one:	ld	a,8
	ret
offsets: dw	0,one-zero`);
  expect(roundTrip(bytes)).toEqual(expect.arrayContaining(['ld a,7', 'ld a,8', 'db 0,0,3,0']));
});

it('takes the cases in a table of addresses for parts of their routine', () => {
  const { bytes, hex } = small(`
	cp	xwa,1
	ret	ugt
	sll	2,xwa
	add	xwa,cases
	ld	xix,(xwa)
	jp	(xix)
zero:	ret
one:	ld	a,8
	ret
cases:	dd	zero,one`);
  expect(roundTrip(bytes)).toEqual(expect.arrayContaining([`dd loc_${hex('one')}`, 'ld a,8']));
});

it('follows a pointer that has a number in its top byte', () => {
  const { bytes, hex } = small('\tlda xix,(table)\n\tjr $\nfar:\tld a,7\n\tld b,a\n\tret\ntable:\tdd far+2000000h');
  expect(roundTrip(bytes)).toEqual(expect.arrayContaining([`dd sub_${hex('far')}+2000000h`, 'ld a,7']));
});

it('tries what follows a routine only when asked to guess', () => {
  const { bytes } = small('\tjr $\n\tld a,7\n\tret');
  expect(roundTrip(bytes)).not.toContain('ld a,7');
  expect(roundTrip(bytes, { guessCode: true })).toContain('ld a,7');
});

it('cuts a range in the middle of an instruction as data', () => {
  const { bytes } = small('\tld xwa,12345678h\n\tjr $');
  expect(roundTrip(bytes, { range: { start: 0xff0001, end: 0xff0006 } })).toContain('db 78h');
});
