import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { SFRS } from '../../../chip/sfr/table';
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
