import { createHash } from 'node:crypto';
import { EmulatedDownload } from '../adapter/simulation/launch/emulated-download';
import { VECTOR_TABLE } from '../chip/memory-map';
import { Machine } from '../emulator/machine';
import { millisecondsOf, type Report } from './report';

const ADDRESS = 0xf00000;
const SIZE = 0x100000;

export async function measure(report: Report): Promise<void> {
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
