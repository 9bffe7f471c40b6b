import { describe, expect, test } from 'vitest';
import { TestClient } from '../../support/dap';
import { programOf } from '../../support/rules';

const PROGRAM = `
	org	3000h
start:	ld	b,4
loop:	dec	1,b
	; @assert B != 2
	; @asert B
	jr	nz,loop
done:	jr	done
`;

const TESTS = `
	org	3000h
setup:	ld	c,9
	ret			; of setup
test_first:
	ld	a,2
	; @input register name=W value=7
	add	a,3
	; @assert WA == 0705h
	ret			; of the test
test_second:
	ld	a,1
	nop
	; @assert A == C
	ret
`;

async function testClient(args: object) {
  const client = new TestClient({ 'a.test.asm': TESTS });
  return client.enter({ program: client.path('a.test.asm'), ...args });
}

async function resultAfter(client: TestClient, command: string) {
  await Promise.all([client.waitForEvent('terminated'), client.ask(command)]);
  return client.events('tlcs900.testResult');
}

describe('assertions in ordinary debugging', () => {
  test('stop the program, going forwards and back, unless they are switched off', async () => {
    const client = await new TestClient({ 'main.asm': PROGRAM }).enter();
    const failure = { reason: 'exception', description: 'main.asm:5: assertion failed: B != 2, where B = 0x02' };
    await client.breakAt(['done:']);
    expect(await client.go('continue')).toMatchObject(failure);
    expect((await client.ask('exceptionInfo')).exceptionId).toBe('Failed assertion');
    expect((await client.go('continue')).reason).toBe('breakpoint');
    expect(await client.go('reverseContinue')).toMatchObject(failure);
    expect((await client.go('continue')).reason).toBe('breakpoint');
    expect(client.output('stderr')).toContain(
      "main.asm:6:4: warning: @asert: this word is not known; did you mean '@assert'?",
    );

    await client.ask('setExceptionBreakpoints', { filters: [] });
    await client.go('restart');
    expect((await client.go('continue')).reason).toBe('breakpoint');
    expect(client.output('stderr')).toContain('main.asm:5:4: error: assertion failed');
  });
});

describe('debugging a test', () => {
  test('steps from setup through the first test to its end', async () => {
    const client = await testClient({});
    const lines = [await client.line()];
    for (let i = 0; i < 4; i++) lines.push(await client.go('next').then(() => client.line()));
    expect(lines).toEqual(['setup: ld c,9', 'ret ; of setup', 'ld a,2', 'add a,3', 'ret ; of the test']);
    await client.go('stepBack');
    await client.go('next');
    expect(await resultAfter(client, 'next')).toMatchObject([{ name: 'test_first', status: 'passed' }]);
    expect(client.events('stopped')).toHaveLength(7);
  });

  test('stops at a failure, which an edit in the past can mend', async () => {
    const client = await testClient({ test: 'test_second' });
    expect((await client.go('continue')).description).toContain('where A = 0x01, C = 0x09');
    expect(await resultAfter(client, 'continue')).toMatchObject([{ status: 'failed', failures: [{ line: 14 }] }]);

    const mending = await testClient({ test: 'test_second' });
    await mending.go('continue');
    await mending.go('stepBack');
    await mending.ask('setExpression', { expression: 'A', value: '9' });
    expect(await resultAfter(mending, 'continue')).toMatchObject([{ status: 'passed' }]);
  });

  test('steps over a HALT that a later input of the test ends', async () => {
    const source = programOf(`test_wakes: ; @input pin PC0 0
      ld (PCFC),1|ld (INTE0),3|ld (INTCLR),0Ah|; @input after 1 ms pin PC0 1|halt|ret`);
    const client = new TestClient({ 'a.test.asm': source });
    await client.load({ program: client.path('a.test.asm') });
    await client.breakAt(['halt'], 'a.test.asm');
    await client.go('configurationDone');
    await client.go('next');
    expect(await client.line()).toBe('ret');
  });

  test('names a test that does not exist, and can be launched again', async () => {
    const client = new TestClient({ 'a.test.asm': TESTS });
    const launch = client.ask('launch', { program: client.path('a.test.asm'), test: 'test_secnd' });
    await expect(launch).rejects.toThrow("did you mean 'test_second'");
    await client.enter({ program: client.path('a.test.asm'), test: 'test_second' });
    expect(await client.line()).toBe('setup: ld c,9');
  });
});

test('the profiler starts and stops on request, and with the session', async () => {
  const client = await new TestClient({ 'main.asm': PROGRAM }).enter({ profile: true });
  await client.go('next');
  const first = await client.value('$states');
  await client.ask('tlcs900.stopProfile');
  await expect(client.ask('tlcs900.stopProfile')).rejects.toThrow('not running');
  await client.ask('tlcs900.startProfile');
  await client.go('continue');
  const second = (await client.value('$states')) - first;
  await client.ask('terminate');
  const events = client.events('tlcs900.profile');
  const shown = events.map(({ running, cpuProfile }) => running || JSON.parse(cpuProfile).tlcs900.states);
  expect(shown).toEqual([true, first, true, second]);
  expect(client.output()).toContain('Instruction times are estimates.');
});

test('a test in C stops at its breakpoint, at a broken heap rule and at a failed assert, each on its own line', async () => {
  const source = `#include <assert.h>
#include <stdlib.h>
#include <string.h>
void test_copy(void)
{
    char *text = malloc(2);
    strcpy(text, "ab");
    assert(text[0] == 'b');
}
`;
  const client = new TestClient({ 'a.test.c': source });
  await client.load({ program: client.path('a.test.c') });
  await client.ask('setExceptionBreakpoints', { filters: ['rule', 'assert'] });
  await client.breakAt(['malloc'], 'a.test.c');
  const ownLine = async () => (await client.frames()).find(({ source }) => source?.name === 'a.test.c')!.line;
  await client.go('configurationDone');
  expect(await ownLine()).toBe(6);
  expect([(await client.go('continue')).description, await ownLine()]).toEqual([
    expect.stringContaining('[heap-overrun]'),
    7,
  ]);
  expect([(await client.go('continue')).description, await ownLine()]).toEqual([
    "a.test.c:8: assertion failed: text[0] == 'b'",
    8,
  ]);
});
