import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import type { SignalsFrame } from '../../../../protocol/signals';
import { TestClient } from '../../../support/dap';
import { BUSES, MEGAHERTZ, sigrok } from '../../../support/signals';

const VIEW = { kind: 'view', added: [], removed: [], span: 0.003, width: 600 };

async function openPanel(client: TestClient) {
  await client.ask('tlcs900.signals.open', { view: 1 });
  const ask = (message: object) => client.ask('tlcs900.signals.ask', { message });
  const until = (check: (frame: SignalsFrame) => void) =>
    vi.waitFor(
      async () => {
        await client.ask('tlcs900.signals.next');
        const { frame } = client.events('tlcs900.signals.update').at(-1);
        check(frame);
        return frame as SignalsFrame;
      },
      { timeout: 40_000 },
    );
  return { ask, until };
}

const reading = ({ readings }: SignalsFrame, label: string) => readings.find((one) => one.label === label)?.value;

test('the panel lists what moves, finds edges, and exports what lies between the cursors', async () => {
  const client = await new TestClient({ 'main.asm': BUSES }).enter();
  const { ask, until } = await openPanel(client);
  await client.breakAt(['done:']);
  await client.go('continue');
  await ask({ ...VIEW, added: ['PC0'], removed: ['PR2'], selected: 'PM1' });
  const { rows } = await until((frame) => expect(reading(frame, 'Duty')).toBe('25%'));
  expect(
    rows
      .map(({ name, use }) => `${name} ${use}`)
      .slice(0, 6)
      .join(),
  ).toBe('P90 TXD0,PC0 input,PM1 TA1OUT,PR0 SPDI,PR1 SPDO,PR3 SPCLK');
  expect((await ask({ kind: 'choices' })).result).toContainEqual({
    name: 'PM1',
    group: 'Pins in use',
    use: 'TA1OUT',
    others: 'MLDALM',
  });

  const edge = async (time: number, direction: number) =>
    (await ask({ kind: 'edge', signal: 'PM1', time, direction })).result;
  const rise = await edge(0.00016, 0);
  expect((await edge(rise, 1)) - rise).toBeCloseTo(40e-6, 12);
  expect(rise - (await edge(rise, -1))).toBeCloseTo(120e-6, 12);

  // Hiding the panel loses nothing.
  await client.ask('tlcs900.signals.close');
  await client.ask('tlcs900.signals.open', { view: 2 });
  await until((frame) => expect([client.events('tlcs900.signals.update').at(-1).view, frame.rows]).toEqual([2, rows]));

  await ask({ ...VIEW, a: 0, b: 0.0006 });
  writeFileSync(client.path('out.vcd'), (await ask({ kind: 'export' })).result);
  expect(sigrok(client.path('out.vcd'), 'uart:tx=P90:baudrate=39062', 'uart=tx-data')).toEqual(['48', '69']);
  await ask({ ...VIEW, a: 5, b: 6 });
  expect(await ask({ kind: 'export' })).toEqual({ error: 'Nothing is recorded between the cursors.' });
  await expect(ask({ ...VIEW, added: ['P99'] })).rejects.toThrow();
});

test('a running 1 MHz clock stands still in small frames, and a held view is not overwritten', async () => {
  const client = await new TestClient({ 'main.asm': MEGAHERTZ }).enter();
  const { ask, until } = await openPanel(client);
  await ask({ ...VIEW, span: 1e-5 });
  await client.ask('continue');
  const first = await until((frame) =>
    expect([reading(frame, 'Frequency'), frame.now > 0.002]).toEqual(['1 MHz', true]),
  );
  const later = await until((frame) => expect(frame.now).toBeGreaterThan(first.now));
  expect(later.rows[0].outline.slice(1, -1)).toEqual(first.rows[0].outline.slice(1, -1));

  await ask({ ...VIEW, from: later.now - 0.001, span: 0.001 });
  const held = await until((frame) => expect(frame.isOnHold).toBe(true));
  expect(held.rows[0].outline.map(([, look]) => look)).toContain('busy');
  expect(JSON.stringify(held).length).toBeLessThan(2000);
  await ask(VIEW);
  await until((frame) => expect([frame.isOnHold, reading(frame, 'Period')]).toEqual([false, '1 µs']));
});

test('opened late on a running program, it shows the burst that it missed, and answers after the end', async () => {
  const client = new TestClient();
  await client.load({ program: `${process.cwd()}/examples/hello/main.asm` });
  await client.ask('configurationDone');
  await vi.waitUntil(() => client.output().includes('halted'), { timeout: 20_000 });
  const { ask, until } = await openPanel(client);
  await ask({ ...VIEW, span: 0.02 });
  const expectGreeting = (frame: SignalsFrame) => expect(frame.rows[0]?.decoded?.words).toHaveLength(15);
  await until((frame) => (expect(frame.now).toBeGreaterThan(0.1), expectGreeting(frame)));

  await client.ask('tlcs900.linger');
  await client.ask('disconnect');
  await ask({ ...VIEW, span: 0.03 });
  await until((frame) => (expect(frame.span).toBe(0.03), expectGreeting(frame)));
  expect((await ask({ kind: 'export' })).result).toContain(' P90 ');
  client.process.stdin.end();
  await once(client.process, 'exit');
});
