import type { DebugProtocol } from '@vscode/debugprotocol';
import { describe, expect, it } from 'vitest';
import { lineOf, TestClient } from '../../support/dap';
import { CALLS } from '../firmware';

async function atEnd() {
  const client = new TestClient({ 'main.asm': CALLS });
  await client.load();
  await client.breakAt(['nop']);
  await client.go('configurationDone');
  return client;
}

describe('over the protocol', () => {
  it('shows and sets variables and expressions', async () => {
    const client = await atEnd();
    const shown = async (scope: string, ...names: string[]) => (await client.variable(scope, ...names)).value;
    const set = async (value: string, scope: string, ...names: string[]) => {
      const { parent, name } = await client.variable(scope, ...names);
      return (await client.ask('setVariable', { variablesReference: parent, name, value })).value;
    };
    expect(await shown('Registers', 'XWA')).toBe('0x12345678');
    expect(await shown('Registers', 'XWA', 'W')).toBe('0x56');
    expect(await client.variable('Registers', 'XIX')).toMatchObject({
      value: '0x00002003 <table>',
      memoryReference: '0x002003',
    });
    expect(await shown('Flags', 'Z')).toBe('1');
    expect(await shown('Banks', 'Bank 0', 'XWA0', 'RA0')).toBe('0x78');
    expect(await shown('Data', 'total')).toBe('0x001E (30)');
    expect(await client.variable('Data', 'buffer')).toMatchObject({ value: '"Hello"', indexedVariables: 64 });

    expect(await set('7', 'Control registers', 'Micro DMA 2', 'DMAC2')).toBe('0x0007');
    expect(await set('0x0102 (30)', 'Data', 'table', '[2]')).toBe('0x0102 (258)');
    expect(await set('1 << 4', 'Registers', 'XIZ')).toBe('0x00000010');
    expect(await shown('Data', 'table')).toBe('[0x0000, 0x0000, 0x0102, 0x0000]');
    expect(await set('2', 'SFRs', 'TMRA', 'TA01MOD', 'TA01M')).toMatch(/^0x2 \(.*(PPG|pulse).*\)/);
    expect(await set('2', 'Flags', 'RFP')).toBe('2');
    expect(await shown('Registers', 'XWA')).toBe('0x00000000');
    expect(client.events('invalidated').at(-1)).toEqual({ areas: ['all'] });
    await expect(set('100h', 'Data', 'count')).rejects.toThrow('does not fit');

    expect(await client.show('TA01MOD', 'hover')).toBe('0x80');
    expect(await client.show('count', 'hover')).toBe('0x002000 → 0x0A (10)');
    expect(await client.show('HDMAM0')).toMatch(/^0x00 \[(inferred|unverified)\]$/);
    expect(await client.show('(count) = LIMIT + 1', 'repl')).toBe('0x0B (11)');
    expect([await client.show('(count),b'), await client.show('(count) = 11')]).toEqual(['0b0000_1011', '0x1']);
    expect((await client.ask('evaluate', { expression: 'IX', format: { hex: false } })).result).toBe('8195');
    await client.ask('tlcs900.options', { radix: 'decimal' });
    expect(await shown('Data', 'total')).toBe('30');

    const complete = async (text: string) =>
      (await client.ask('completions', { text, column: text.length + 1 })).targets.map(
        ({ label }: { label: string }) => label,
      );
    expect([await complete('1+tot'), await complete('ta01run.ta0ru')]).toEqual([['total'], ['TA01RUN.TA0RUN']]);

    const watch = async (scope: string, ...names: string[]) => {
      const { parent, name } = await client.variable(scope, ...names);
      return (await client.ask('dataBreakpointInfo', { variablesReference: parent, name })).dataId;
    };
    expect([
      await watch('Data', 'table'),
      await watch('SFRs', 'TMRA', 'TA01RUN'),
      await watch('Registers', 'XIX'),
    ]).toEqual(['table/8', '0x001100/1', null]);
  });

  it('reads, writes and disassembles memory', async () => {
    const client = await atEnd();
    const read = (memoryReference: string, count: number, offset = 0) =>
      client.ask('readMemory', { memoryReference, count, offset });
    expect(await read('0x2000', 5, 11)).toEqual({ address: '0x00200B', data: btoa('Hello') });
    expect(await read('0xFFFFFE', 10)).toEqual({ address: '0xFFFFFE', data: btoa('\xff\xff'), unreadableBytes: 8 });
    await client.ask('writeMemory', { memoryReference: '0xFFFFFE', data: btoa('ok') });
    expect((await read('0xFFFFFE', 2)).data).toBe(btoa('ok'));
    expect(client.events('memory')).toContainEqual({ memoryReference: '0x2000', offset: 0, count: 16 });
    await expect(client.ask('writeMemory', { memoryReference: '0xFFFFFF', data: btoa('no') })).rejects.toThrow(
      'no memory at 1000000H',
    );
    expect((await read('0xFFFFFF', 1)).data).toBe(btoa('k'));

    const rows = async (memoryReference: string, instructionOffset: number, instructionCount: number) =>
      (await client.ask('disassemble', { memoryReference, instructionOffset, instructionCount }))
        .instructions as DebugProtocol.DisassembledInstruction[];
    expect(await rows('0x3005', -1, 2)).toMatchObject([
      {
        address: '0x003000',
        symbol: 'start',
        instruction: 'ld xwa,12345678h',
        instructionBytes: '40 78 56 34 12',
        line: lineOf(CALLS, 'start:'),
      },
      { address: '0x003005', instruction: 'calr outer', location: { path: client.path() } },
    ]);
    const text = (await client.ask('evaluate', { expression: 'text' })).memoryReference;
    expect((await rows(text, 0, 1))[0].instruction).toBe('db 48h,65h,6Ch,6Ch');
    for (const reference of ['0x000002', '0x002010', '0x003001', '0x003030', '0x049FFF', '0xFFFFFE']) {
      const around = await rows(reference, -200, 400);
      const addresses = around.map(({ address }) => BigInt(address));
      expect([around.length, around[200].address]).toEqual([400, reference]);
      expect(addresses.every((address, index) => index === 0 || address > addresses[index - 1])).toBe(true);
      expect([await rows(reference, -150, 50), await rows(reference, 30, 50)]).toEqual([
        around.slice(50, 100),
        around.slice(230, 280),
      ]);
    }
  });
});
