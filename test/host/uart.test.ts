import { PassThrough } from 'node:stream';
import { expect, it } from 'vitest';
import { UartBridge } from '../../adapter/simulation/session/uart-bridge';
import { deviceBaud } from '../../host/uart/device-line';
import { parseUartTarget } from '../../host/uart/target';
import { TestSession } from '../support/session';

it('rounds a rate to the usual one that is meant', () => {
  expect([9765.625, 113_636, 31_250].map(deviceBaud)).toEqual([9600, 115_200, 31_250]);
});

it('gives a line each byte at the rate it was sent at, even if the rate changes within a slice', async () => {
  const send = (divisor, letter) => `
	ld	(BR0CR),${divisor}
	ld	(SC0BUF),'${letter}'
wait_${letter}:	bit	7,(INTES0)
	jr	z,wait_${letter}
	ld	(INTCLR),21h`;
  const source = `\torg\t3000h\n\tldw\t(P9CR),0101h\n\tld\t(SC0MOD0),09h${send('12h', 'a')}${send('14h', 'b')}\ndone:\tnop`;
  const session = new TestSession(source);
  const written = [];
  let baud;
  new UartBridge(session, {
    input: new PassThrough(),
    follow: (settings) => (baud = deviceBaud(settings.baud)),
    write: (bytes) => written.push([Buffer.from(bytes).toString(), baud]),
    close: async () => {},
  });
  session.breakAt('done:');
  await session.run();
  // 10 MHz / (16 * 16 * N), with N = 2 and 4.
  expect(written).toEqual([
    ['a', 19_200],
    ['b', 9600],
  ]);
});

it('tells ports from devices, and takes no host but the loopback', () => {
  expect(['tcp:0', 'tcp:localhost:23', 'COM3', 'tcp:0.0.0.0:23', 'tcp:'].map(parseUartTarget)).toEqual([
    { kind: 'tcp', port: 0 },
    { kind: 'tcp', port: 23 },
    { kind: 'device', path: 'COM3' },
    undefined,
    undefined,
  ]);
});
