import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test, vi } from 'vitest';
import { openSerialPort } from '../../../host/uart/serial-port';
import { boardIn, cli, listen, ptyPair } from '../../support/board-commands';
import { temporaryFolder } from '../../support/cli';
import { SMALL_FLASH } from '../../support/flashing';
import { noise } from '../../support/hex-bytes';

const projectOf = (parts: object, corrections?: object) => JSON.stringify({ board: { parts }, corrections });

/** It greets at once, and then answers each byte with the next. */
const GREETER = `
	org	3000h
start:	ld	xix,text
	ld	b,5
greet:	ld	a,(xix+)
	calr	put
	djnz	b,greet
next:	bit	3,(INTES0)
	jr	z,next
	ld	a,(SC0BUF)
	inc	1,a
	calr	put
	jr	next
put:	ld	(SC0BUF),a
.wait:	bit	7,(INTES0)
	jr	z,.wait
	ld	(INTCLR),21h
	ret
text:	db	"ready"
	end	start`;

test('a backup is verified against the board, survives an erase, and writes back', async () => {
  const contents = Buffer.alloc(0x10000, 0xff);
  contents.set(noise(3000), 5);
  const folder = temporaryFolder({
    'flash.bin': contents,
    'tlcs900.json': projectOf({ flash: { ...SMALL_FLASH, image: 'flash.bin' } }),
  });
  const { port } = await boardIn(folder);
  const flash = (args: string) => cli(folder, `flash ${args} ${port}`).ended;
  expect(await flash('--erase --yes --backup backup.bin')).toMatchObject({ status: 0 });
  expect(readFileSync(path.join(folder, 'backup.bin')).equals(contents)).toBe(true);
  expect(await flash('backup.bin --verify')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('first at FF0005H'),
  });
  expect(await flash('backup.bin --yes')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('Wrote and verified 65536'),
  });
}, 120_000);

test('a NAND image is one that the emulator takes', async () => {
  const contents = Buffer.alloc(2 * 32 * 528, 0xff);
  contents.set(noise(1000), 33 * 528);
  const folder = temporaryFolder({
    'nand.bin': contents,
    'tlcs900.json': projectOf({ nand0: { type: 'nand-flash', blocks: 2, image: 'nand.bin' } }),
  });
  const { stdout } = await cli(folder, `flash --read dump.bin --nand ${(await boardIn(folder)).port}`).ended;
  expect(readFileSync(path.join(folder, 'dump.bin')).equals(contents)).toBe(true);
  writeFileSync(path.join(folder, 'tlcs900.json'), projectOf({ nand0: JSON.parse(/\{.*\}/.exec(stdout)[0]) }));
  expect(await cli(folder, 'run --boot uart --ms 1').ended).toMatchObject({ status: 0 });
});

test('over a pty, the monitor takes over from a download with the first byte, and sends what is typed', async () => {
  const folder = temporaryFolder({ 'main.asm': GREETER, 'tlcs900.json': '{ "sources": ["main.asm"] }' });
  await ptyPair(folder);
  await cli(folder, 'run --boot uart --uart ./board').says(/UART is on/);
  const flash = cli(folder, 'flash --port ./pc --monitor --monitor-baud 19200');
  await flash.prints('ready');
  flash.child.stdin.write('H');
  await flash.prints('readyI');
  flash.child.kill('SIGINT');
  expect(await flash.ended).toMatchObject({ status: 0, stdout: 'readyI' });
});

test('the monitor passes bytes unchanged, and says when its line is gone', async () => {
  const port = await listen((socket) => socket.once('data', (data) => socket.end(`got ${data}\n`)));
  const folder = temporaryFolder();
  const monitor = cli(folder, `monitor --port ${port}`);
  monitor.child.stdin.end('a\r');
  expect(await monitor.ended).toMatchObject({
    status: 0,
    stdout: 'got a\r\n',
    stderr: expect.stringContaining('was closed'),
  });

  const socat = await ptyPair(folder);
  const serial = cli(folder, 'monitor --port ./pc --baud 9600');
  await serial.says(/Connected/);
  socat.kill();
  expect(await serial.ended).toMatchObject({ status: 1, stderr: expect.stringContaining('was lost') });
});

test('an open serial port keeps the event loop turning, which Node 26 needs, and no longer than it is open', async () => {
  const folder = temporaryFolder();
  await ptyPair(folder);
  const [started, cleared] = [vi.spyOn(globalThis, 'setInterval'), vi.spyOn(globalThis, 'clearInterval')];
  const port = await openSerialPort(path.join(folder, 'pc'), 9600);
  const timer = started.mock.results[started.mock.calls.findIndex(([, ms]) => ms === 2)].value;
  expect(timer.hasRef()).toBe(false);
  await new Promise((resolve) => port.close(resolve));
  expect(cleared).toHaveBeenCalledWith(timer);
  vi.restoreAllMocks();
});

test("the probe's corrections go into the project, whose comments stay, and make C fit the chip", async () => {
  const chip = temporaryFolder({
    'tlcs900.json': projectOf({}, { vectors: { INTTA1: '70h', INTKEY: '5Ch' }, states: { mula: 20 } }),
  });
  const folder = temporaryFolder({ 'tlcs900.json': '{\n  // Ours.\n  "version": 1\n}\n', 'main.asm': GREETER });
  const { status, stdout } = await cli(folder, `probe --json --yes ${(await boardIn(chip)).port}`).ended;
  const { corrections, notMeasured } = JSON.parse(stdout);
  expect([status, corrections.vectors.INTTA1, corrections.states.mula]).toEqual([0, '0x70', 20]);
  expect(notMeasured).toContainEqual({ name: 'INTKEY', reason: expect.any(String) });
  expect(readFileSync(path.join(folder, 'tlcs900.json'), 'utf8')).toMatch(/\/\/ Ours\.[^]*"bootRom": "boot-rom.bin"/);
  expect((await cli(folder, 'export h').ended).stdout).toMatch(/INTTA1_VECTOR +0x1C .*\[measured\]/);
  expect(await cli(folder, 'run main.asm --boot uart --ms 20').ended).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('ready'),
  });
}, 120_000);
