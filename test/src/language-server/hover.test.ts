import { describe, expect, it } from 'vitest';
import { editing } from '../../support/language-client';

/** The hover at the `|`, as raw Markdown. */
async function markdownAt(marked: string, saved = {}): Promise<string | undefined> {
  const client = await editing(marked.replace('|', ''), saved);
  return (await client.askAt('hover', 'main.asm', marked))?.contents.value;
}

/** As it reads: without escapes, emphasis and backquotes. */
const hoverAt = async (marked: string, saved = {}) =>
  (await markdownAt(marked, saved))?.replace(/\\(.)|[*`]/g, '$1').replace(/&nbsp;|&emsp;/g, ' ');

describe('hover on an SFR', () => {
  it('gives address, reset value, page, restrictions and bits', async () => {
    const text = await hoverAt('\tld (WD|MOD),0');
    expect(text).toContain('1300H · 1 byte · reset 80H · Data book p.618');
    expect(text).toContain('Write 0 to bit 0');
    expect(text).toContain('| 6:5 | WDTP | R/W | Time-out: 00 2^15/fIO');
    expect(text).not.toContain('⚠');
    expect(await hoverAt('\tld (WD|CR),4eh')).toContain('Write-only · No read-modify-write');
  });

  it('marks whatever is weaker than the data book', async () => {
    const mode = await hoverAt('\tld (LCD|MODE0),0');
    expect(mode).toContain('0001 STN monochrome, 1 bpp |');
    expect(mode).toContain('1100 TFT 64K colours, 16 bpp ⚠ unverified');
    expect(mode).toContain('unverified: a working value with no source');
    expect(await hoverAt('\tld (PMEM|CR),0')).toContain('reset 02H ⚠ unverified');
    expect(await hoverAt('\tld (SC0|MOD0),0')).toContain('reset 00H ⚠ sibling · register ⚠ sibling');
    expect(await hoverAt('\tld (BROM|CR),0')).not.toContain('Data book p.');
  });

  it('knows it by its address, or by a name of the program', async () => {
    expect(await hoverAt('\tld (13|00h),0')).toContain('WDMOD: Watchdog mode');
    expect(await hoverAt('DOG equ 1300h\n\tld (D|OG),0')).toMatch(/constant DOG.*WDMOD: Watchdog mode/s);
    expect(await hoverAt('\tld (12|43h),18h')).toContain('SBICR2: ');
    expect(await hoverAt('\tld a,(12|43h)')).toContain('SBISR: ');
    expect(await hoverAt('WDMOD equ 5000h\n\tld (WD|MOD),0')).not.toContain('Watchdog');
  });

  it('decodes the value field by field', async () => {
    const text = await hoverAt('\tld (TA01MOD),8|1h');
    expect(text).toContain('| 7:6 | TA01M | 10 | Operating mode: 8-bit PPG |');
    expect(text).toContain('| 5:4 | PWM0 | 00 | PWM period in counts: not used in this mode |');
    expect(text).toContain('| 1:0 | TA0CLK | 01 | Clock of TMRA0: φT1 (fSYS/8) |');
  });

  it('decodes symbols, words over two registers, bit numbers, masks and start vectors', async () => {
    expect(await hoverAt('SLOW equ 4\n\tld (SYSCR1),SL|OW')).toContain('fSYS divider: fc/16');
    expect(await hoverAt('\tldw (TA0REG),0C8|32h')).toMatch(/TA0REG ← 32H.*TA1REG ← C8H/s);
    expect(await hoverAt('\tset |2,(TA01RUN)')).toMatch(/Sets 04H of TA01RUN.*TA01PRUN/s);
    expect(await hoverAt('\tand (TA01RUN),0F|Eh')).toMatch(/Clears 01H of TA01RUN.*TA0RUN/s);
    expect(await hoverAt('\tld (INTCLR),0A|h')).toMatch(/start vector of INT0: [^⚠]*$/);
    expect(await hoverAt('\tld (DMA0V),1|7h')).toMatch(/INTTA1: .*⚠ unverified/);
  });

  it("honours the project's corrections", async () => {
    const corrections = { codes: { 'LCDSIZE.SEG': { 9: '320' } }, vectors: { INTTA1: '54h' } };
    const saved = { 'tlcs900.json': JSON.stringify({ corrections }) };
    expect(await hoverAt('\tld (LCDSIZE),7|9h', saved)).toContain('320 (corrected in the project file)');
    expect(await hoverAt('\tld (INTCLR),1|5h', saved)).toMatch(/INTTA1: .*corrected/);
    expect(await (await editing('\tld (LCDSIZE),79h', saved)).diagnostics('main.asm')).toEqual([]);
  });
});

describe('hover on the rest', () => {
  it('follows measured and corrected facts', async () => {
    const corrections = {
      vectors: { INTTA1: '58h' },
      states: { simple: 3 },
      addresses: { BROMCR: '16Eh' },
      measured: ['INTTA1', 'simple'],
    };
    const saved = { 'tlcs900.json': JSON.stringify({ corrections }) };
    expect(await hoverAt('\torg 3000h\n\ta|dd a,b', saved)).toContain('· 3 states (measured');
    expect(await hoverAt('\tld (INTCLR),1|6h', saved)).toMatch(/INTTA1: .*measured/);
    expect(await hoverAt('\tld (BRO|MCR),0', saved)).toContain('016EH');
  });

  it('gives an instruction its operation, flags, bytes and estimated states', async () => {
    const text = await hoverAt('\torg 3000h\n\ta|dd a,b');
    expect(text).toContain('dst ← dst + src');
    expect(text).toContain('S Z H C from the result · V signed overflow · N cleared');
    expect(text).toContain('CA 81 at 003000H · ~1 state (an estimate');
  });

  it('makes the flags exact for the operands', async () => {
    expect(await hoverAt('\tin|c 1,wa')).toContain('Flags: none change');
    expect(await hoverAt('\tin|c 1,a')).toContain('N cleared');
    expect(await hoverAt('\tan|d xwa,xbc')).toContain('V undefined');
    expect(await hoverAt('\tcp|l xwa,5')).toContain('Compare');
  });

  it('tells registers from conditions', async () => {
    expect(await hoverAt('x:\tjr |c,x')).toContain('Condition C: carry');
    expect(await hoverAt('\tld |c,1')).toBe('C: 8-bit register, bits 7:0 of XBC, in the current bank');
    expect(await hoverAt('\tld a,(xi|x+2)')).toBe('XIX: 32-bit register, shared by all banks');
    expect(await hoverAt('\tld qw|a3,1')).toContain('bits 31:16 of XWA3, in bank 3');
    expect(await hoverAt('\tldc dma|d1,xwa')).toContain('24H ⚠ inferred');
  });

  it('describes symbols, macros, directives and numbers', async () => {
    const data = await hoverAt('\torg 2000h\n;-----\n; Last samples.\nring:\tdw 4 dup (?)\n\tlda xix,ri|ng');
    expect(data).toContain('data ring · at 002000H · 4 words · main.asm:4\n\nLast samples.');
    expect(await hoverAt('put macro v\n\tld a,v\n\tendm\n\tp|ut 1')).toContain('put macro v\n\tld a,v\n\tendm');
    expect(await hoverAt('\tal|ign 4')).toContain('align multiple');
    expect(await hoverAt('\tld a,4|1h')).toBe('65 = 41H = 01000001B');
    expect(await hoverAt('\tnop ; ld |a,WDMOD')).toBeUndefined();
  });

  it("keeps the user's text as text", async () => {
    const text = await markdownAt('; [run](command:x) <b>\n_a_ equ 1 ; ```\n\tld a,_|a_');
    expect(text).toContain('\\[run\\]\\(command\\:x\\) \\<b\\>');
    expect(text).toContain('**\\_a\\_**');
    expect(text).toContain('````tlcs900\n_a_ equ 1 ; ```\n````');
  });
});
