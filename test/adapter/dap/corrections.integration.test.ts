import { expect, it } from 'vitest';
import { TestClient } from '../../support/dap';

it('the debugger shows, sets and watches a moved field in a moved register', async () => {
  const corrections = { addresses: { TA01MOD: '1120h' }, fields: { 'TA01MOD.TA0CLK': 2, 'TA01MOD.TA1CLK': 0 } };
  const client = new TestClient({
    'main.asm': ' org 3000h\n ld (TA01MOD),8\n ld a,(1120h)\n halt',
    'tlcs900.json': JSON.stringify({ corrections }),
  });
  await client.enter();
  await client.go('next');
  expect([
    await client.value('TA01MOD.TA0CLK'),
    await client.value('(TA01MOD)'),
    await client.value('(1120h)'),
  ]).toEqual([2, 8, 8]);
  await client.ask('setExpression', { expression: 'TA01MOD.TA0CLK', value: '3' });
  expect(await client.value('(1120h)')).toBe(12);

  const { instructions } = await client.ask('disassemble', { memoryReference: '0x3000', instructionCount: 1 });
  expect(instructions[0].instruction).toContain('(TA01MOD),8');
  await client.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'Access to TA01MOD' }] });
  expect((await client.go('continue')).reason).toBe('data breakpoint');
});
