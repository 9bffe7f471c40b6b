import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { CorrectedChip } from '../../../chip/corrections/corrected-chip';
import { SFRS } from '../../../chip/sfr/table';
import { INTERRUPT_SOURCES } from '../../../chip/vectors';
import { Machine } from '../../../emulator/machine';
import { build } from '../../../toolchain/build/build';
import { exportHeader } from '../../../toolchain/export/header';
import { exportInc } from '../../../toolchain/export/inc';
import { exportSvd } from '../../../toolchain/export/svd';
import { memoryFiles } from '../../support/memory-files';
import { needsProgram } from '../../support/needs';

it.each(['as', 'asm900'] as const)('the include file assembles as %s', (dialect) => {
  const files = memoryFiles({ '/sfr.asm': exportInc() });
  const { program, diagnostics } = build({ sources: ['/sfr.asm'], dialect }, files);
  const values = Object.fromEntries(program.symbols.map(({ name, value }) => [name, value]));
  expect(diagnostics).toEqual([]);
  expect(values).toMatchObject({ WDMOD: 0x1300, SYSCR0_USBCLK: 4, SYSCR0_USBCLK_MASK: 0x30 });
});

it('the header compiles, with the right sizes and addresses', () => {
  needsProgram('gcc');
  const checks = SFRS.map(({ name, size }, i) => `typedef char size${i}[sizeof(${name}) == ${size} ? 1 : -1];`);
  const input = `${exportHeader()}\n${checks.join('\n')}
    typedef char address[WDMOD_ADDRESS == 0x1300 ? 1 : -1];
    void gear(void) { SYSCR1 = (SYSCR1 & ~SYSCR1_GEAR_MASK) | 1 << SYSCR1_GEAR_SHIFT; }\n`;
  const options = '-std=c89 -pedantic -Wall -Wextra -Werror -fsyntax-only -x c -'.split(' ');
  expect(spawnSync('gcc', options, { input, encoding: 'utf8' })).toMatchObject({ status: 0, stderr: '' });
});

describe('the SVD', () => {
  const svd = exportSvd();

  it('closes each element in order, and has no bare markup in its text', () => {
    const open: string[] = [];
    for (const [, slash, tag] of svd.matchAll(/<(\/?)(\w+)[^<>]*>/g)) {
      if (slash) expect(open.pop()).toBe(tag);
      else open.push(tag);
    }
    expect(open).toEqual([]);
    expect(svd.replace(/<[^<>]+>|&#\d+;/g, '')).not.toMatch(/[<>&]/);
  });

  function interruptsIn(text: string): string[] {
    return text.split('<peripheral>').flatMap((peripheral) => {
      const found = peripheral.matchAll(/<interrupt>\s*<name>(\w+).*?<value>(\d+)/gs);
      return Array.from(found, ([, name, value]) => `${/<name>(\w+)/.exec(peripheral)[1]} ${name} ${value}`);
    });
  }

  it('has every interrupt, and a guessed slot says so in its name until it is corrected', () => {
    expect(interruptsIn(svd)).toHaveLength(INTERRUPT_SOURCES.length);
    // The data book has INT0 at 28H (p.84), and INTAD at CCH (p.71).
    expect(interruptsIn(svd)).toEqual(
      expect.arrayContaining(['INTC INT0 10', 'ADC INTAD 51', 'INTC INT1_INFERRED 11', 'TMRA INTTA0_UNVERIFIED 22']),
    );
    expect(interruptsIn(exportSvd(new CorrectedChip({ vectors: { INTTA0: 0x54 } })))).toContain('TMRA INTTA0 21');
  });

  it('has a readAction on just the registers whose read changes the emulated chip', () => {
    const { sfrs } = new Machine({}).chip;
    const changed = SFRS.filter(({ name, size }) => size <= 4 && sfrs.register(name).hasReadSideEffect);
    const marked = svd.split('<register>').filter((register) => register.includes('<readAction>'));
    const names = marked.map((register) => /<name>(\w+)/.exec(register)[1]);
    expect(names.sort()).toEqual(changed.map(({ name }) => name).sort());
    expect(svd).toContain('a read clears HEOS [unverified]');
  });

  it('has every register at its address', () => {
    const registers = svd.split('<peripheral>').flatMap((peripheral) => {
      const base = Number(/<baseAddress>(\w+)/.exec(peripheral)?.[1]);
      const found = peripheral.matchAll(/<register>.*?<name>(\w+).*?<addressOffset>(\w+)/gs);
      return Array.from(found, ([, name, offset]) => `${name} ${base + Number(offset)}`);
    });
    expect(registers.sort()).toEqual(SFRS.map(({ name, address }) => `${name} ${address}`).sort());
  });
});

it.each([exportInc, exportHeader, exportSvd])('%o marks every fact that is not documented', (write) => {
  const facts = SFRS.flatMap((sfr) => [sfr, ...sfr.fields.filter(({ name }) => /[a-z]/i.test(name))]);
  for (const basis of ['sibling', 'inferred', 'unverified']) {
    const marks = write().split(`[${basis}]`).length - 1;
    expect(marks).toBeGreaterThan(facts.filter((fact) => fact.basis === basis).length);
  }
});
