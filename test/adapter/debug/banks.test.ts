import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { framesOf } from '../../../adapter/debug/core/frames';
import { Disassembly } from '../../../adapter/debug/disassembly';
import { Coverage } from '../../../adapter/simulation/coverage/coverage';
import { loadFirmware, startMachine } from '../../../adapter/simulation/launch/launch';
import { Profiler } from '../../../adapter/simulation/profile/profiler';
import { Session } from '../../../adapter/simulation/session/session';
import { Breakpoint } from '../../../adapter/debug/breakpoints/breakpoint';
import { lineOf } from '../../support/dap';
import { runTests } from '../../support/firmware-tests';
import { memoryFiles } from '../../support/memory-files';
import { TestSession } from '../../support/session';

const data = (name: string) => readFileSync(`test/data/banks-and-tasks/${name}`, 'utf8');
const names = (session: Session) => framesOf(session).map(({ name }) => name);
const BANKS = data('banks/main.asm');
const OVERLAYS = readFileSync('test/editor/fixtures/debugger/overlays.asm', 'utf8');

/** `near` in bank 1 calls `far` in bank 2, at the same address. */
const FAR_CALLS = `
	org	400000h
	phase	800000h
near:	ld	xix,far
	call	far_call
	ret
table:	db	1,2,3,4
	dephase
	org	800000h
far:	nop			; in bank 2
	ret
	org	800000h+table-near
other:	db	5,6,7,8
	org	0FF0000h
reset:	ld	xsp,4A000h
	ld	(P8FC2),04h
	ld	(P8FC),0
	ldw	(LOCALPZ),8001h
	call	near
done:	halt
far_call:
	ldw	(LOCALPZ),8002h
	call	(xix)
	ldw	(LOCALPZ),8001h
	ret
	org	0FFFF00h
	dd	reset
`;

function openSession(files: Record<string, string>, name: string) {
  const disk = Object.fromEntries(Object.entries(files).map(([file, text]) => [`/p/${file}`, text]));
  const firmware = loadFirmware(`/p/${name}`, {}, memoryFiles(disk));
  return new Session(firmware, startMachine(firmware));
}

async function stopsAtLine(session: Session, file: string, line: number) {
  const breakpoint = new Breakpoint(session, 1, { kind: 'line', file: `/p/${file}`, line }, () => {});
  const stops = [];
  while ((await session.run({ untilSeconds: 0.001 })).reason === 'breakpoint') {
    stops.push([session.target.pc, names(session)[0]]);
  }
  breakpoint.remove();
  return stops;
}

describe.each([false, 'always'] as const)('translate: %s', (translate) => {
  const start = (source: string) => new TestSession(source, { translate });

  it('steps through the bank that is mapped, past a breakpoint in another', async () => {
    const session = await start(BANKS).runTo('call\tone');
    session.breakAt('two:');
    session.add({ kind: 'function', name: 'two' });
    expect([await session.steps('in', 1), names(session)]).toEqual([['one: ld a,1 ; line 4'], ['one', 'reset']]);
    expect(await session.steps('in', 2)).toEqual(['ret', 'done: halt']);
  });

  it('hits a plain address in any bank, and a label in its own', async () => {
    const session = start(FAR_CALLS);
    const hits = async (request) => {
      const breakpoint = session.add(request);
      const found = [];
      while ((await session.run({ stopAtFinalHalt: true })).reason !== 'halt') found.push(names(session)[0]);
      breakpoint.remove();
      await session.stepper.reverseContinue();
      return found;
    };
    expect(await hits({ kind: 'instruction', address: 0x800000 })).toEqual(['near', 'far']);
    expect(await hits({ kind: 'function', name: '800000h' })).toEqual(['near', 'far']);
    expect(await hits({ kind: 'function', name: 'far' })).toEqual(['far']);
  });

  it('shows each caller in the bank that it called from', async () => {
    const session = await start(FAR_CALLS).runTo('far:');
    expect(names(session)).toEqual(['far', 'far_call', 'near', 'reset']);
    expect(framesOf(session)[2].source?.line).toBe(lineOf(FAR_CALLS, 'call\tfar_call'));
  });

  it('follows code that runs in a window without a phase', async () => {
    const session = await start(BANKS.replace(/\t(de)?phase.*/g, '').replace('call\tone', 'call\t800000h')).runTo(
      'one:',
    );
    expect([session.target.pc, names(session)[0]]).toEqual([0x800000, 'one']);
  });

  it('follows the overlay that was copied into RAM, both ways', async () => {
    const session = await start(OVERLAYS).runTo('jp\t8000h');
    expect([await session.steps('in', 1), names(session)[0]]).toEqual([['first: ld a,1'], 'first']);
    await session.runTo('jp\t8000h');
    expect([await session.steps('in', 1), names(session)[0]]).toEqual([['second: ld a,2'], 'second']);
    session.breakAt('first:');
    await session.stepper.reverseContinue();
    expect([session.line, session.value('PC')]).toEqual(['first: ld a,1', 0x8000]);
  });

  it.each([
    [BANKS, { one: 1, two: 0 }],
    [FAR_CALLS, { near: 1, far: 1 }],
    [OVERLAYS.replace('fin:', '\tld\txhl,imageA\n\tcall\tload\nfin:'), { first: 2, second: 1 }],
  ])('credits only the code that ran, in coverage and the profile (%#)', async (source, runs) => {
    const session = start(source);
    const coverage = new Coverage(session.firmware, session.machine);
    const profiler = new Profiler(session);
    await session.run({ untilSeconds: 0.001 });
    const [{ lines, routines }] = coverage.files;
    const { profile } = profiler.stop();
    for (const [name, count] of Object.entries(runs)) {
      const line = lineOf(source, `${name}:\t`);
      expect(routines.find((routine) => routine.name === name)?.count, name).toBe(count);
      expect(lines.find((covered) => covered.line === line)?.count, name).toBe(count);
      expect(profile.files[0].lines.find((cost) => cost.line === line)?.runs ?? 0, name).toBe(count);
      expect(profile.routines.some((routine) => routine.name === name)).toBe(count > 0);
    }
  });
});

it('checks only the comments of the bank that runs', async () => {
  const others = { '/project/main.asm': BANKS };
  const test = data('banks/main.test.asm');
  expect((await runTests(test, {}, others)).outcomes).toEqual({ test_one: 'passed' });
  expect((await runTests(test.replace('done', 'two'), {}, others)).outcomes.test_one).toMatch(/@until two was not met/);
  const wrong = { '/project/main.asm': BANKS.replace('A == 1', 'A == 3') };
  expect((await runTests(test, {}, wrong)).outcomes.test_one).toMatch(/assertion failed: A == 3/);
});

it('disassembles the mapped bank at its own instruction boundaries', async () => {
  const session = await new TestSession(FAR_CALLS).runTo('near:');
  const rows = () => new Disassembly(session).rows(0x800000, 0, 2).map(({ text }) => text);
  expect(rows()).toEqual([expect.stringMatching(/^ld xix,/), 'call far_call']);
  await session.runTo('far:');
  expect(rows()).toEqual(['nop', 'ret']);
});

it('shows a caller whose overlay has been replaced since', async () => {
  const session = await new TestSession(OVERLAYS.replace('ld\ta,1', 'ld\txhl,imageB\n\tcall\tload')).runTo('second:');
  expect(names(session)).toEqual(['second', 'first', 'start']);
});

it('knows an overlay that patches itself', async () => {
  const session = await new TestSession(OVERLAYS.replace('ld\ta,1', 'ld (.value+1),2\n.value:\tld a,55h')).runTo(
    '.value:',
  );
  expect(await session.steps('in', 1)).toEqual(['ret']);
  expect([names(session)[0], session.value('A')]).toEqual(['first', 2]);
});

it("follows a linker script's overlays", async () => {
  const source = `$maximum
	extern large first_at,second_at
main section code large
start:	ld xhl,first_at
	call load
	ld xhl,second_at
	call load
fin:	jr fin
load:	ld xde,8000h
	ld bc,16
	ldir (xde+),(xhl+)
	jp 8000h
one section code large
first:	ld a,1
	ret
two section code large
second:	ld a,2
	ret
	end`;
  const script = `sections {
    main org=0x3000 : { *(main) }
    one org=0x4000 addr=0x8000 (OVERLAY) : { *(one) }
    two org=0x5000 addr=0x8000 (OVERLAY) : { *(two) }
  }
  first_at = org(one); second_at = org(two);`;
  const project = JSON.stringify({ sources: ['a.asm'], link: 'a.lcf' });
  for (const name of ['first', 'second']) {
    const session = openSession({ 'a.asm': source, 'a.lcf': script, 'tlcs900.json': project }, 'tlcs900.json');
    expect(await stopsAtLine(session, 'a.asm', lineOf(source, `${name}:`))).toEqual([[0x8000, name]]);
  }
});

describe('a phase that AS assembled', () => {
  const built = { 'a.asm': data('as-map-phase/a.asm'), 'a.hex': data('as-map-phase/a.hex') };

  it('has its run addresses from the map', async () => {
    const session = openSession({ ...built, 'a.map': data('as-map-phase/a.map') }, 'a.hex');
    expect(await stopsAtLine(session, 'a.asm', 14)).toEqual([[0x8002, 'inram']]);
  });

  it('has its stored addresses from the listing', async () => {
    // Written for this test in AS's layout, with the bytes of its image.
    const rows = {
      ...{
        5: '3000 43 14 30 00 00',
        6: '3005 42 00 80 00 00',
        7: '300A 31 10 00',
        8: '300D 83 11',
        9: '300F 1C 00 80',
      },
      ...{ 10: '3012 68 FE', 11: '3014', 12: '8000', 13: '8000 C9 A9', 14: '8002 C8 AA', 15: '8004 0E', 16: '3019' },
    };
    const listed = built['a.asm'].split('\n').map((text, index) => {
      const [address, ...bytes] = (rows[index + 1] ?? '0').split(' ');
      return `${String(index + 1).padStart(8)}/${address.padStart(8)} : ${bytes.join(' ').padEnd(22)}${text}`;
    });
    const heading = ' AS V1.42 Beta [Bld 282] - Source File a.asm - Page 1';
    const listing = [heading, ...listed, '  Symbol Table (* = unused):', ' INRAM : 8000 C |', '  0 errors'].join('\n');
    const session = openSession({ ...built, 'a.lst': listing }, 'a.hex');
    expect(await stopsAtLine(session, 'a.asm', 14)).toEqual([[0x8002, 'inram']]);
  });
});

describe('expressions', () => {
  it.each([
    ['(table)', 1],
    ['word(table+2)', 0x0403],
    ['(other)', 5],
    ['byte(80000Ah)', 5],
    ['byte(bank1:80000Ah)', 1],
    ['(bank1:other+1)', 2],
    ['long(flash:40000Ah)', 0x04030201],
    ['byte(sdram:1FFFFFFh)', 0],
  ])('read %s, whichever bank is mapped', async (text, value) => {
    expect((await new TestSession(FAR_CALLS).runTo('near:')).value(text)).toBe(value);
  });

  it('write to a part that is not mapped, and history takes it back', async () => {
    const session = await new TestSession(FAR_CALLS).runTo('near:');
    session.set('word(sdram:1000000h)', 0x1234);
    session.set('(table)', 9);
    expect(['byte(sdram:1000001h)', 'byte(flash:40000Ah)', '(other)'].map((text) => session.value(text))).toEqual([
      0x12, 9, 5,
    ]);
    await session.steps('back', 1);
    expect(session.value('(table)')).toBe(1);
  });

  it.each([
    ['long(1800000h)', 'an address is from 0 to FFFFFFH; write flash:1800000H'],
    ['long(0FFFFFFh+2)', 'an address is from 0 to FFFFFFH'],
    ['long(flash:0FFFFFEh)', 'the offsets of flash are from 0 to FFFFFFH'],
    ['byte(bank1:3000h)', '003000H is in no LOCAL window'],
    ['byte(bank64:400000h)', 'LOCAL-Y has the banks 0 to 63'],
  ])('refuse %s', (text, message) => {
    expect(() => new TestSession(FAR_CALLS).value(text)).toThrow(message);
  });

  it('ignore the top byte of a pointer, as the CPU does', () => {
    const session = new TestSession(FAR_CALLS);
    session.set('XIX', 0x7fffff02);
    expect(session.value('(XIX)')).toBe(0xff);
  });
});
