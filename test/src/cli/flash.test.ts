import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { progressLine } from '../../../src/cli/flash/display';
import { cli, listen, ptyPair } from '../../support/board-commands';
import { temporaryFolder } from '../../support/cli';
import { SMALL_FLASH } from '../../support/flashing';
import { noise } from '../../support/hex-bytes';
import { needsPosix } from '../../support/needs';

const IN_RAM = '\torg\t3000h\n\tld\txhl,12345678h\n\thalt\n';
const IN_FLASH = '\torg\t0FFF800h\nreset:\tld\txhl,12345678h\n\thalt\n\torg\t0FFFF00h\n\tdd\treset\n';

test('through serialport and a pty pair into the emulator', async () => {
  const folder = temporaryFolder({ 'main.asm': IN_RAM });
  await ptyPair(folder);
  const board = cli(folder, 'run --boot uart --uart ./board --json --strict');
  await board.says(/UART is on/);
  const flash = await cli(folder, 'flash main.asm --port ./pc --baud 38400 -v').ended;
  expect(flash).toMatchObject({ status: 0, stdout: expect.stringContaining('started them at 003000H') });
  expect(flash.stderr).toMatch(/> Matching byte: 5A[^]*\[#+\] 100%/);
  expect(JSON.parse((await board.ended).stdout)).toMatchObject({ stop: 'halt', registers: { XHL: 0x12345678 } });
});

test('a port that is unplugged ends the download', async () => {
  const folder = temporaryFolder({ 'main.asm': IN_RAM });
  const socat = await ptyPair(folder);
  const flash = cli(folder, 'flash main.asm --port ./pc -v');
  await flash.says(/Matching byte/);
  socat.kill();
  expect(await flash.ended).toMatchObject({ status: 1, stderr: expect.stringContaining('was lost') });
});

test('over TCP, a job that is killed after its erase is completed after a power cycle, and read back', async () => {
  const old = noise(0x10000);
  const flash = { ...SMALL_FLASH, sectorEraseMs: 100, image: 'flash.bin', writable: true };
  const folder = temporaryFolder({
    'main.asm': IN_FLASH,
    'flash.bin': old,
    'tlcs900.json': JSON.stringify({ board: { parts: { flash } } }),
  });
  vi.stubEnv('TLCS900_KEPT', path.join(folder, 'kept'));
  onTestFinished(() => void vi.unstubAllEnvs());
  const powerOn = async () => {
    const board = cli(folder, 'run --boot uart --uart tcp:0 --json');
    return {
      ...board,
      port: `--port tcp:${(await board.says(/127.0.0.1:(\d+)/))[1]} --baud 38400 --loader-baud 115200`,
    };
  };

  let board = await powerOn();
  const killed = cli(folder, `flash main.asm ${board.port} --yes -v`);
  await killed.says(/> Program/);
  for (const { child, ended } of [killed, board]) await (child.kill('SIGKILL'), ended);
  expect(readdirSync(path.join(folder, 'kept'))).toHaveLength(1);

  board = await powerOn();
  expect(await cli(folder, `flash main.asm ${board.port} --yes --no-start`).ended).toMatchObject({ status: 0 });
  expect(await cli(folder, `flash --read back.bin --range 0FFF000h:2048 ${board.port}`).ended).toMatchObject({
    status: 0,
  });
  expect(readFileSync(path.join(folder, 'back.bin')).equals(old.subarray(0xf000, 0xf800))).toBe(true);
  await (board.child.kill(), board.ended);

  const written = readFileSync(path.join(folder, 'flash.bin'));
  old.set([0x43, 0x78, 0x56, 0x34, 0x12, 0x05], 0xf800);
  old.set([0x00, 0xf8, 0xff, 0x00], 0xff00);
  expect(written.equals(old)).toBe(true);
}, 120_000);

test('Ctrl-C cancels', async () => {
  needsPosix('signals');
  const flash = cli(
    temporaryFolder({ 'main.asm': IN_RAM }),
    `flash main.asm -v --port ${await listen((socket) => socket.resume())}`,
  );
  await flash.says(/Matching byte/);
  flash.child.kill('SIGINT');
  expect(await flash.ended).toMatchObject({ status: 1, stderr: expect.stringContaining('cancelled') });
});

test('refusals come before the port is touched, each with its status', async () => {
  const folder = temporaryFolder({
    'ram.asm': IN_RAM,
    'flash.asm': IN_FLASH,
    'low.asm': IN_RAM.replace('3000h', '2000h'),
  });
  const connections = [];
  const port = await listen((socket) => connections.push(socket.destroy()));
  for (const [args, status, text] of [
    [`low.asm --port ${port}`, 1, 'outside the download area'],
    [`flash.asm --port ${port}`, 2, '--yes'],
    [`ram.asm --port ${port} --baud 1200`, 2, '19200'],
    [`--read ram.asm/back.bin --port ${port}`, 2, 'cannot write the file'],
    [`--erase --port ${port}`, 2, '--yes'],
    [`ram.asm --verify --port ${port}`, 1, 'no flash to verify'],
    [`ram.asm --backup back.bin --port ${port}`, 2, 'use --read'],
    [`--nand --port ${port}`, 2, '--read'],
    ['ram.asm --monitor --port usb', 1, 'needs a serial port'],
    ['ram.asm --port ./none', 1, 'no such device'],
  ] as const) {
    expect(await cli(folder, `flash ${args}`).ended).toMatchObject({ status, stderr: expect.stringContaining(text) });
  }
  expect(connections).toEqual([]);
});

test('the progress bar shows the share done and the time left', () => {
  expect(progressLine({ kind: 'progress', step: 'write', done: 1, total: 4, secondsLeft: 65 })).toBe(
    'Erase and write [######------------------] 25%, 1:05 left',
  );
});
