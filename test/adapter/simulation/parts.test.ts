import { describe, expect, test } from 'vitest';
import { Stepper } from '../../../adapter/simulation/reverse/stepper';
import { MAIN_FILE } from '../../support/assemble';
import { lineOf } from '../../support/dap';
import { CS1_ASM, PART_FILE, sessionWithParts, SPI_ASM, widgetOf } from '../../support/parts';

const THREE_BYTES = `${SPI_ASM.start} ld b,3\nnext: ld a,10h\n calr exchange\n djnz b,next\n halt\n${SPI_ASM.exchange}`;
const toTheEnd = { stopAtFinalHalt: true };

describe('history', () => {
  test('going back takes the state of a part back, and a replay logs nothing twice', async () => {
    const body = `const state = board.state({ count: 0 });
board.spi('PR2', { exchange: () => (console.log('byte'), ++state.count) });
board.readout('count', () => state.count);`;
    const session = sessionWithParts(THREE_BYTES, {}, body);
    const count = () => widgetOf(session.machine, 'own').read();
    await session.run(toTheEnd);
    expect(count()).toBe('3');
    await new Stepper(session).reverseContinue();
    expect(count()).toBe('0');
    await session.run(toTheEnd);
    expect([count(), session.messages.length]).toEqual(['3', 3]);
    expect(session.messages[0].text).toMatch(/^\[own at [\d.]+ µs\] byte$/);
  });

  test('a part with a variable of its own is named once', async () => {
    const session = sessionWithParts(THREE_BYTES, {}, `let count = 0;\nboard.spi('PR2', { exchange: () => count++ });`);
    await session.run(toTheEnd);
    expect(session.messages).toEqual([]);
    await new Stepper(session).reverseContinue();
    expect(session.messages).toMatchObject([
      { severity: 'warning', text: expect.stringContaining('"own" is not deterministic'), place: { line: 3 } },
    ]);
  });

  test.each([false, 'always'])(
    'an exception stops the run, again in a replay, and can be passed (JIT: %s)',
    async (translate) => {
      const body = `const state = board.state({ count: 0 });
board.spi('PR2', { exchange() { if (++state.count === 2) throw new Error('second'); return 5; } });`;
      const session = sessionWithParts(THREE_BYTES, {}, body, { translate });
      const failure = {
        reason: 'exception',
        description: 'the part "own" failed: second',
        place: { file: PART_FILE, line: 3 },
      };
      expect(await session.run(toTheEnd)).toMatchObject(failure);
      const { states } = session.machine;
      expect([session.target.register('B')!.get(), session.target.pc]).toEqual([
        2,
        session.firmware.symbols.named('exchange.wait')!.value,
      ]);
      expect((await session.run(toTheEnd)).reason).toBe('halt');
      expect(await new Stepper(session).reverseContinue()).toMatchObject(failure);
      await new Stepper(session).reverseContinue();
      expect([await session.run(toTheEnd), session.machine.states]).toMatchObject([failure, states]);
    },
  );

  test('a value that cannot be saved stops the run at the declaration of the state', async () => {
    const body = `const state = board.state({ next: null });\nboard.spi('PR2', { exchange() { state.next = () => {}; } });`;
    const session = sessionWithParts(THREE_BYTES, {}, body);
    await session.run(toTheEnd);
    session.timeline.checkpoint();
    expect(session.stops.takeCause() ?? session.cause).toMatchObject({
      description: expect.stringContaining('state.next is a function'),
      place: { line: 2 },
    });
  });
});

describe('an access that nothing answers', () => {
  const I2C_START = ` org 3000h\n ld (PVFC2),0C0h\n ld (PVCR),0C0h\n ld (PVFC),0C0h\n ld (SBICR0),80h\n ld (SBICR1),10h\n ld (SBICR2),18h\n`;
  const addressing = (
    ...addresses: number[]
  ) => `${I2C_START}${addresses.map((address) => ` ld a,${2 * address}\n calr try\n`).join('')} halt
try: ld (SBIDBR),a
 ld (SBICR2),0F8h
.word: bit 4,(SBISR)
 jr nz,.word
 ld (SBICR2),0D8h
.free: bit 5,(SBISR)
 jr nz,.free
 ret`;
  const warningsOf = async (source: string, parts = {}, body?: string) => {
    const session = sessionWithParts(source, parts, body);
    expect((await session.run({ ...toTheEnd, untilSeconds: 1 })).reason).toBe('halt');
    await new Stepper(session).reverseContinue();
    return session.messages;
  };
  const withoutSelect = THREE_BYTES.replace('8Dh', '0CDh');

  test.each([
    ['an I2C address', addressing(0x50, 0x48, 0x48), {}, 'ld (SBIDBR),a', 'nothing answers at the I2C address 48H'],
    ['SPI with only the default card', THREE_BYTES, {}, 'ld (SPITD0),a', 'on SPI while PR2 is low'],
    [
      'SPI with no card',
      THREE_BYTES.replace('10h', '0FFh'),
      { card: null },
      'ld (SPITD0),a',
      'on SPI while PR2 is low',
    ],
    ['SPI with another select', withoutSelect, {}, 'ld (SPITD0),a', 'the select pin of no part is low'],
    [
      'a chip select',
      `${CS1_ASM} ld a,(400010h)\n ld (400000h),a\n halt`,
      {},
      'ld a,(400010h)',
      'at 400010H: no part is on CS1',
    ],
    [
      'a chip select with no pin',
      `${CS1_ASM.replace('06h', '04h')} ld (400000h),a\n halt`,
      { asic: { type: 'registers', select: 'CS1' } },
      'ld (400000h),a',
      '"asic" is on CS1, but that line has no pin yet',
    ],
  ])('is told once, with its line: %s', async (_, source, parts, line, text) => {
    const messages = await warningsOf(source, parts);
    expect(messages).toMatchObject([
      { text: expect.stringContaining(text), place: { file: MAIN_FILE, line: lineOf(source, line) } },
    ]);
    expect(messages[0].text).toContain('docs/parts.md');
  });

  test('a scan of the I2C bus does not flood the console', async () => {
    expect(await warningsOf(addressing(...Array.from({ length: 32 }, (_, n) => n)))).toHaveLength(4);
  });

  test('a busy part, the clocks that wake a card, and a loopback are no such access', async () => {
    expect(await warningsOf(addressing(0x48), {}, 'board.i2c(0x48, { start: () => false });')).toEqual([]);
    expect(await warningsOf(withoutSelect.replace('10h', '0FFh'))).toEqual([]);
    expect(await warningsOf(withoutSelect, { loop: { type: 'wire', pins: ['PR0', 'PR1'] } })).toEqual([]);
  });
});
