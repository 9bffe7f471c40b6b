import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { TestClient } from '../../support/dap';

const FILES = { 'main.asm': '\torg\t3000h\nstart:\tld\ta,1\n\tinc\t1,a\ndone:\tjr\tdone\n' };

const eventsOf = (client: TestClient) => client.events('tlcs900.download').flatMap(({ events }) => events);

test('a launch tells of its download, breaks at the first instruction, and downloads again at a restart', async () => {
  const client = new TestClient(FILES);
  await client.load({ boot: 'uart', bootBaud: 38400 }, { supportsProgressReporting: true });
  const events = eventsOf(client);
  expect([events[0].kind, events.at(-1).kind]).toEqual(['plan', 'done']);
  expect(events).toContainEqual(expect.objectContaining({ direction: 'sent', hex: '07' }));
  expect([client.events('progressStart').length, client.events('progressEnd').length]).toEqual([1, 1]);
  await client.breakAt(['start:']);
  for (const request of ['configurationDone', 'restart']) {
    expect((await client.go(request)).reason).toBe('breakpoint');
    expect(await client.line()).toBe('start: ld a,1');
  }
  const sinceRestart = client.messages.slice(client.messages.findIndex(({ command }) => command === 'restart'));
  expect(sinceRestart.slice(1, 3).map(({ event }) => event)).toEqual(['breakpoint', 'continued']);
  expect(client.output('stdout')).toBe('');
});

test('a download can be cancelled, and a failed one fails the launch', async () => {
  const client = new TestClient({ 'main.asm': '\torg\t3000h\n\tdb\t1\n\torg\t40000h\n\tdb\t1\n' });
  await client.ask('initialize', { adapterID: 'tlcs900' });
  const launch = (more = {}) => client.ask('launch', { program: client.path(), boot: 'uart', ...more });
  const refusal = launch().catch((error) => error.message);
  await client.waitForEvent('tlcs900.download');
  await client.ask('tlcs900.cancelDownload');
  expect([await refusal, eventsOf(client).at(-1).code]).toEqual([expect.stringContaining('cancelled'), 'cancelled']);
  await expect(launch({ crystalHz: 8e6, bootBaud: 38400 })).rejects.toThrow('62H');
});

test('the ROM can be stepped in its source, back too, and then hands over', async () => {
  const client = await new TestClient(FILES).enter({ boot: 'usb', debugBootRom: true, speed: 'max' });
  const [{ name, source, line }] = await client.frames();
  const lines = readFileSync(source!.path!, 'utf8').split('\n');
  expect([name, lines[line - 1]]).toEqual(['rom_reset', expect.stringContaining('PMCCTL')]);
  await client.ask('setBreakpoints', { source, breakpoints: [{ line: lines.indexOf('rom_usb_result:') + 1 }] });
  await client.breakAt(['inc']);
  await client.go('continue');
  await client.go('next');
  await client.go('stepBack');
  expect((await client.frames())[0].name).toBe('rom_usb_result');
  await client.go('continue');
  expect([await client.line(), await client.value('A')]).toEqual(['inc 1,a', 1]);
});
