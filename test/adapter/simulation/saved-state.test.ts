import { readFileSync } from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { buildMachine } from '../../../adapter/simulation/launch/launch';
import { openProgram } from '../../../adapter/simulation/open-program';
import { restoreChecked } from '../../../adapter/simulation/saved-state/check-snapshot';
import { decodeState, encodeState } from '../../../adapter/simulation/saved-state/encoding';
import { STATE_VERSION } from '../../../adapter/simulation/saved-state/migrations';
import { saveState } from '../../../adapter/simulation/saved-state/saved-state';
import { InputError } from '../../../base/diagnostics';
import { memoryFiles } from '../../support/memory-files';
import { scaled, seedOr } from '../../support/seed';
import { MICRO_DMA, withTimer } from '../firmware';

const SOURCE = withTimer('main: calr work\n jr main\nwork: nop\n ret', { setup: MICRO_DMA });
const PROJECT = '{"board": {"crystalHz": 6000000}, "corrections": {"vectors": {"INTTA1": "54h"}}}';

const files = memoryFiles({ 'C:\\Fw\\main.asm': SOURCE, 'C:\\Fw\\tlcs900.json': PROJECT }, path.win32);
const original = openProgram('C:\\Fw\\main.asm', {}, files);
original.machine.run({ untilStates: 1000 });
const saved = saveState(original);

const reopen = (bytes: Uint8Array, others = {}) =>
  openProgram('/mail/bug', {}, memoryFiles({ '/mail/bug': bytes, ...others }));

function opensOrIsRefused(bytes: Uint8Array) {
  try {
    return reopen(bytes);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

describe('a saved state', () => {
  it('runs on elsewhere as the original does, with its board, corrections, symbols and source', () => {
    const { machine, firmware, sources } = reopen(saved);
    for (const each of [machine, original.machine]) each.run({ untilStates: 9000 });
    expect(isDeepStrictEqual(machine.snapshot(), original.machine.snapshot())).toBe(true);
    expect([machine.board.crystalHz, machine.chip.interrupts.line('INTTA1').source.vector]).toEqual([6e6, 0x54]);
    expect(firmware.symbols.named('ticks')?.value).toBe(0x2000);
    expect(sources?.get(firmware.lines.at(0x3000)!.file)).toBe(SOURCE);
  });

  it('of format version 1 opens whole, and runs on', () => {
    const { machine, firmware } = reopen(readFileSync('test/data/saved-state/version-1.tlcs900-state'));
    const ticks = () => machine.chip.bus.peekValue(firmware.symbols.named('ticks')!.value, 2);
    expect(ticks()).toBe(10);
    machine.run({ untilStates: machine.states + 100_000 });
    expect(ticks()).toBe(110);
  });

  it('keeps where the code of a phased line is stored', () => {
    const disk = memoryFiles({ '/a.asm': ' org 3000h\n phase 8000h\n ret z\n dephase' });
    const { lines } = reopen(saveState(openProgram('/a.asm', {}, disk))).firmware;
    expect(lines.at(0x3000)).toMatchObject({ address: 0x8000, storedAt: 0x3000 });
  });

  it('keeps the whole program, its @ comments too', () => {
    const record = { '/mail/a.asm': ' org 3000h\nm macro\n ; @assert A == 1\n nop\n endm\ngo: m\nn: dw 1' };
    const opened = openProgram('/mail/a.asm', {}, memoryFiles(record));
    expect(opened.firmware.program.annotations).toHaveLength(1);
    expect(reopen(saveState(opened), record).firmware.program).toEqual(opened.firmware.program);
  });

  it('reads back every kind of value that it writes', () => {
    const snapshot = {
      a: { $: 'Map' },
      b: 2n ** 63n,
      c: new Set([1]),
      d: new Int16Array([-1, 2, 3]).subarray(1),
      e: '\0',
    };
    expect((decodeState(encodeState({ values: snapshot })) as { values: unknown }).values).toEqual(snapshot);
  });

  it('holds more storage than the longest string could as text', { timeout: 120_000 }, () => {
    const page = new Uint8Array(4 << 20).fill(0xff);
    const pages = new Map(Array.from({ length: 100 }, (_, index) => [index, index === 99 ? page.with(5, 7) : page]));
    const read = (decodeState(encodeState({ pages })) as { pages: typeof pages }).pages;
    expect([read.size, read.get(0)![5], read.get(99)![5], read.get(99)!.length]).toEqual([100, 0xff, 7, page.length]);
  });

  it('uses a source on this computer only if it is the same', () => {
    expect(reopen(saved, { '/mail/main.asm': SOURCE.replaceAll('\n', '\r\n') }).firmware.lines.files).toEqual([
      '/mail/main.asm',
    ]);
    expect(reopen(saved, { '/mail/main.asm': `\n${SOURCE}` }).sources?.size).toBe(1);
  });

  it('is refused when it is newer, cut off or changed', () => {
    expect(() => reopen(saved.with(14, 0x39))).toThrow(
      `it has version 9, and this tlcs900 reads versions up to ${STATE_VERSION}`,
    );
    const damage = fc.tuple(fc.integer({ min: 26, max: saved.length - 2 }), fc.integer({ min: 1, max: 255 }));
    fc.assert(
      fc.property(damage, ([at, bits]) => {
        expect(() => reopen(saved.subarray(0, at))).toThrow('cut off or damaged');
        expect(() => reopen(saved.with(at, saved[at] ^ bits))).toThrow('cut off or damaged');
      }),
      { seed: seedOr(2), numRuns: scaled(40) },
    );
  });

  it('is refused when the machine would hang on it', () => {
    const machine = buildMachine(original.firmware, {});
    const snapshot = machine.snapshot();
    restoreChecked(machine, snapshot);
    machine.run = () => {
      for (;;);
    };
    expect(() => restoreChecked(machine, snapshot, 50)).toThrow('the machine cannot run from it');
  });

  it('is opened or refused, whatever value is wrong under a good checksum', () => {
    const wrong = fc.oneof(
      fc.jsonValue({ maxDepth: 1 }),
      fc.constantFrom(undefined, NaN, Infinity, new Map([[1, 2]]), new Uint8Array(3)),
    );
    fc.assert(
      fc.property(
        fc.boolean(),
        fc.array(fc.nat(), { minLength: 1, maxLength: 4 }),
        wrong,
        (inSnapshot, picks, value) => {
          const contents = decodeState(saved) as Record<string, unknown>;
          let parent = (inSnapshot ? contents.snapshot : contents) as Record<string, unknown>;
          for (const [index, pick] of picks.entries()) {
            const keys = Object.keys(parent);
            const key = keys[pick % keys.length];
            const child = parent[key] as Record<string, unknown>;
            if (index < picks.length - 1 && child && typeof child === 'object' && !ArrayBuffer.isView(child)) {
              parent = child;
              continue;
            }
            parent[key] = value;
            break;
          }
          const machine = opensOrIsRefused(encodeState(contents))?.machine;
          machine?.run({ untilStates: machine.states + 500 });
        },
      ),
      { seed: seedOr(3), numRuns: scaled(30) },
    );
  });
});
