import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { TestClient } from '../../support/dap';
import { scaled, seedOr } from '../../support/seed';
import { CALLS } from '../firmware';

/** A good set of arguments for each request; the test spoils them. */
const REQUESTS: Record<string, object> = {
  setBreakpoints: {
    source: { path: 'main.asm' },
    breakpoints: [{ line: 20, condition: '1', hitCondition: '2', logMessage: '{A}' }],
  },
  setFunctionBreakpoints: { breakpoints: [{ name: 'inner', hitCondition: '2' }] },
  setInstructionBreakpoints: { breakpoints: [{ instructionReference: '0x3000', offset: 5 }] },
  setDataBreakpoints: { breakpoints: [{ dataId: 'count/1', accessType: 'read' }] },
  setExceptionBreakpoints: { filters: ['illegal'], filterOptions: [{ filterId: 'interrupt', condition: 'INT0' }] },
  dataBreakpointInfo: { name: 'count', bytes: 1, asAddress: true, frameId: 1 },
  breakpointLocations: { source: { path: 'main.asm' }, line: 1, endLine: 9 },
  stackTrace: { startFrame: 0, levels: 1 },
  variables: { variablesReference: 1, start: 0, count: 2, format: { hex: true } },
  setVariable: { variablesReference: 1, name: 'XWA', value: '1' },
  setExpression: { expression: '(count)', value: '1', frameId: 1 },
  evaluate: { expression: 'A = 1', context: 'repl', frameId: 1 },
  completions: { text: 'co', column: 3, line: 1 },
  readMemory: { memoryReference: '0xFFF000', offset: 1, count: 4 },
  writeMemory: { memoryReference: '0x2000', offset: 1, data: 'AA==', allowPartial: true },
  disassemble: { memoryReference: '0x3000', offset: 0, instructionOffset: -2, instructionCount: 4 },
  gotoTargets: { source: { path: 'main.asm' }, line: 20 },
  goto: { targetId: 0x3000 },
  source: { sourceReference: 1, source: { path: 'main.asm' } },
  stepBack: { granularity: 'line' },
  launch: { program: 'main.asm' },
  'tlcs900.options': { radix: 'hex', speed: 'realtime' },
};

const odd = fc.oneof(
  fc.constantFrom(
    undefined,
    null,
    -1,
    0.5,
    2 ** 24,
    2 ** 53 - 1,
    1 - 2 ** 53,
    1e300,
    '',
    '0x',
    '0xFFFFFFFFFFFFF',
    '__proto__',
    'constructor',
    [],
    {},
  ),
  fc.jsonValue({ maxDepth: 1 }),
);

function spoiled(value: unknown, [pick, ...picks]: number[], wrong: unknown): unknown {
  if (pick === undefined || typeof value !== 'object') return wrong;
  const keys = Object.keys(value!);
  const copy = structuredClone(value) as Record<string, unknown>;
  const key = keys[pick % keys.length];
  copy[key] = spoiled(copy[key], picks, wrong);
  return copy;
}

it('answers every malformed request with a result or a reason, and goes on working', async () => {
  const client = new TestClient({ 'main.asm': CALLS });
  await expect(client.ask('stackTrace')).rejects.toThrow('no program is launched');
  await client.enter();
  await client.ask('scopes');
  for (const command of ['attach', 'restartFrame', 'constructor'])
    await expect(client.ask(command)).rejects.toThrow('is not supported');
  for (const text of ['{broken', 'null', '7', '{"type":"request"}']) {
    client.process.stdin.write(`Content-Length: ${text.length}\r\n\r\n${text}`);
  }
  const requests = fc.tuple(fc.constantFrom(...Object.keys(REQUESTS)), fc.array(fc.nat(), { maxLength: 4 }), odd);
  for (const [command, picks, wrong] of fc.sample(requests, { seed: seedOr(4), numRuns: scaled(600) })) {
    const args = spoiled(REQUESTS[command], picks, wrong);
    const message = await client.send(command, args).then(
      () => '',
      (error) => error.message,
    );
    expect(message, JSON.stringify([command, args])).not.toMatch(
      /Cannot read|is not a function|not iterable|Invalid (typed )?array|NaN|\n\s+at /,
    );
  }
  await client.go('restart');
  expect([await client.line(), client.stderr]).toEqual(['start: ld xwa,12345678h', '']);
});

it('takes null for an argument that is left out', async () => {
  const client = await new TestClient({ 'main.asm': CALLS }).enter({ symbols: null });
  const source = { path: client.path(), sourceReference: null };
  const { breakpoints } = await client.ask('setBreakpoints', { source, breakpoints: [{ line: 1, condition: null }] });
  expect(breakpoints).toMatchObject([{ verified: true }]);
  expect((await client.ask('evaluate', { expression: 'SR', frameId: null })).result).toBe('0xF800');
});

it('answers a header in lower case, says what it cannot read, and goes on', async () => {
  const client = new TestClient();
  const request = '{"seq":900,"type":"request","command":"threads"}';
  const answerTo = async (input: string) => {
    const heard = client.messages.length;
    client.process.stdin.write(input);
    return vi.waitUntil(() => client.messages[heard], 20_000);
  };
  expect(await answerTo(`content-length: ${request.length}\r\n\r\n${request}`)).toMatchObject({
    request_seq: 900,
    success: true,
  });
  expect((await answerTo('Content-Length: 4\r\n\r\nnull')).body.output).toContain('its "type" is not "request"');
  expect((await answerTo(`Content-Length: 60\r\n\r\n${request}`)).body).toEqual({
    category: 'stderr',
    output: 'A message from the client cannot be read: its Content-Length is 60, but only 48 bytes have come.\n',
  });
  expect((await client.ask('threads')).threads).toHaveLength(1);
});
