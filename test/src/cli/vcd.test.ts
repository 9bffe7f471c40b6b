import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { runCli, temporaryFolder } from '../../support/cli';
import { BUSES, MEGAHERTZ, sigrok } from '../../support/signals';

function record(source: string, args: string[], input = '') {
  const cwd = temporaryFolder({ 'main.asm': source });
  const file = path.join(cwd, 'out.vcd');
  const result = runCli(['run', 'main.asm', '--vcd', file, ...args], { cwd, input });
  const names = () => [...readFileSync(file, 'utf8').matchAll(/^\$var wire 1 \w+ (\w+)/gm)].map(([, name]) => name);
  return { ...result, file, names };
}

test("sigrok's decoders read the UART, the SPI, the I2C and a PWM", () => {
  const { status, file, names } = record(BUSES, ['--until', 'done'], 'a');
  expect(status).toBe(0);
  expect(names()).toEqual(expect.arrayContaining(['PM1', 'INTTA1_request', 'INTTA1_handler']));
  expect(names()).not.toContain('PC0');
  const uart = 'uart:tx=P90:rx=P91:baudrate=39062';
  expect(sigrok(file, uart, 'uart=tx-data')).toEqual(['48', '69', '21', '0D', '0A']);
  expect(sigrok(file, uart, 'uart=rx-data')).toEqual(['61']);
  const spi = 'spi:clk=PR3:mosi=PR1:miso=PR0:cs=PR2:cpol=1:cpha=1';
  expect(sigrok(file, spi, 'spi=mosi-data').join(' ')).toBe('40 00 00 00 00 95 FF FF FF');
  expect(sigrok(file, spi, 'spi=miso-data')).toContain('01');
  expect(sigrok(file, 'i2c:scl=PV7:sda=PV6', 'i2c=addr-data').join(', ')).toBe(
    'Start, Write, Address write: 50, ACK, Data write: 12, ACK, Data write: 34, ACK, Stop, Start, Read, Address read: 21, NACK, Stop',
  );
  expect(new Set(sigrok(file, 'pwm:data=PM1', 'pwm=duty-cycle').slice(1))).toEqual(new Set(['25.000000%']));
});

test('a long run of a 1 MHz clock loses no edge', () => {
  // Long enough for two batches of changes to go to the disk.
  const { file } = record(MEGAHERTZ, ['--ms', '36', '--signals', 'ta1out']);
  const text = readFileSync(file, 'utf8');
  expect(text).toContain('$timescale 10 ns $end');
  const times = [...text.matchAll(/^#(\d+)\n[01]a/gm)].map(([, time]) => Number(time)).slice(5);
  expect(times.length).toBeGreaterThan(70_000);
  expect(new Set(times.slice(1).map((time, index) => time - times[index]))).toEqual(new Set([50]));
});

test('--signals takes pins, ports, functions, buses and interrupts', () => {
  const { names } = record(BUSES, ['--ms', '0.1', '--signals', 'pc0, PM,TXD0,i2c,INTTA1']);
  expect(names().join(' ')).toBe('PC0 PM1 PM2 PM7 P90 PV6 PV7 INTTA1_request INTTA1_handler');
  expect(record(BUSES, ['--signals', 'P99'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('there is no signal P99'),
  });
});

test('a program that moves nothing gets a warning, and a file that sigrok reads', () => {
  const { stderr, file } = record(' org 3000h\n nop\n halt\n', []);
  expect(stderr).toContain('no pin and no interrupt changed');
  expect(sigrok(file, 'uart:tx=P90', 'uart=tx-data')).toEqual([]);
});
