import { execFile, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { EmulatedDownload } from '../adapter/simulation/launch/emulated-download';
import { VECTOR_TABLE } from '../chip/memory-map';
import { Machine } from '../emulator/machine';
import { removeTree } from '../host/files/disk';
import { millisecondsOf, type Report } from './report';

const ADDRESS = 0xf00000;
const SIZE = 0x100000;

/** Through the built command, from an emulator that keeps real time. The 512 KB of data lie in 64 places. */
async function measureBackup(report: Report): Promise<void> {
  const [cli, cwd] = [path.resolve('dist/cli.js'), mkdtempSync(path.join(tmpdir(), 'tlcs900-bench-'))];
  const contents = Buffer.alloc(32 * SIZE, 0xff);
  for (let at = 0; at < contents.length; at += SIZE / 2) {
    contents.set(createHash('shake128', { outputLength: 0x2000 }).update(String(at)).digest(), at);
  }
  const flash = { type: 'nor-flash', sizeKB: contents.length / 1024, image: 'flash.bin' };
  writeFileSync(path.join(cwd, 'flash.bin'), contents);
  writeFileSync(path.join(cwd, 'tlcs900.json'), JSON.stringify({ board: { parts: { flash } } }));
  const board = spawn(process.execPath, [cli, 'run', '--boot', 'uart', '--uart', 'tcp:0'], { cwd });
  try {
    const port = /:(\d+)/.exec(String(await once(board.stderr, 'data')))![1];
    const args = [cli, 'flash', '--read', 'backup.bin', '--port', `tcp:${port}`];
    const milliseconds = await millisecondsOf(() => promisify(execFile)(process.execPath, args, { cwd }));
    if (!contents.equals(readFileSync(path.join(cwd, 'backup.bin')))) throw new Error('the backup is not the flash');
    report.figure('Back up 32 MB that hold 512 KB, over TCP', milliseconds / 1000, 's', { atMost: 40 });
  } finally {
    board.kill();
    removeTree(cwd);
  }
}

export async function measure(report: Report): Promise<void> {
  await measureBackup(report);
  const bytes = createHash('shake128', { outputLength: SIZE }).digest();
  bytes.writeUInt32LE(ADDRESS, VECTOR_TABLE - ADDRESS);
  for (const link of ['uart', 'usb'] as const) {
    const machine = new Machine({ startMode: 'BOOT' });
    const { bus, cpu, scheduler } = machine.chip;
    const download = new EmulatedDownload(machine, { segments: [{ address: ADDRESS, bytes }] }, link);
    const milliseconds = await millisecondsOf(() => download.finish());
    if (cpu.pc !== ADDRESS || !bytes.equals(bus.peekInto(new Uint8Array(SIZE), ADDRESS))) {
      throw new Error(`the flash does not hold what was written over ${link}`);
    }
    report.figure(`Write 1 MB to blank emulated flash over ${link}`, milliseconds / 1000, 's');
    report.figure('The same, in emulated time', scheduler.seconds, 's');
  }
}
