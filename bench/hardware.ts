import { deepStrictEqual, strictEqual } from 'node:assert';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Report } from './report';
import { bestOf, firmware, inTemporaryFolder, run } from './support/command';

/** By the define that picks each in hardware.asm. */
const LOOPS = {
  TOGGLE: 'toggling a port pin',
  POINTER: '  through a pointer',
  BIT_BANG: 'shifting bytes by port bits',
  BIT_BANG_CARD: '  to the SD card',
  SPI: 'polled SPI at 20 MHz',
  SPI_CARD: '  to the SD card',
  WATCHDOG: 'feeding the watchdog',
  MASK: 'DI and EI; PUSH SR and POP SR',
  BANK: 'changing the register bank',
};
/** These are still slower than real time. */
const KNOWN_MISSES = ['BIT_BANG_CARD', 'SPI'];
const EMULATED_MS = 2000;
const RUNS = 2;

function speedOf(project: string): number {
  const { stop, emulatedMs, wallMs, violations } = run(project, '--ms', String(EMULATED_MS));
  strictEqual(stop, 'time');
  deepStrictEqual(violations, []);
  return emulatedMs / wallMs;
}

export async function measure(report: Report): Promise<void> {
  await inTemporaryFolder((folder) => {
    const project = join(folder, 'tlcs900.json');
    for (const [define, name] of Object.entries(LOOPS)) {
      writeFileSync(project, JSON.stringify({ sources: [firmware('hardware.asm')], defines: { [define]: 1 } }));
      const speed = bestOf(RUNS, () => speedOf(project));
      report.figure(name, speed, 'x real time', { atLeast: 1, isKnownMiss: KNOWN_MISSES.includes(define) });
    }
  });
}
