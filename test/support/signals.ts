import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { needsProgram } from './needs';

const fixture = (name: string) =>
  readFileSync(path.join(import.meta.dirname, '../editor/fixtures/signals', name), 'utf8');

/** A PWM of 160 µs on PM1, then "Hi!\r\n" at 39,062.5 bps, CMD0 to the SD card and two I2C transfers, up to `done`. */
export const BUSES = fixture('buses.asm');
export const MEGAHERTZ = fixture('megahertz.asm');

/** What one of sigrok's decoders reads in a VCD file. */
export function sigrok(file: string, decoder: string, annotation: string): string[] {
  needsProgram('sigrok-cli');
  const output = execFileSync('sigrok-cli', ['-i', file, '-P', decoder, '-A', annotation], { encoding: 'utf8' });
  return [...output.matchAll(/^[\w-]+: (.*)$/gm)].map(([, text]) => text);
}
