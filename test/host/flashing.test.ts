import { readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { KeptFiles } from '../../host/flashing/kept-files';
import { UsbDeviceTransport } from '../../host/flashing/usb-transport';
import { loadNative } from '../../host/native-module';
import { download } from '../../toolchain/flasher/download';
import { awaited, runTask } from '../../toolchain/flasher/link/transport';
import { temporaryFolder } from '../support/cli';
import { imageOf } from '../support/flashing';
import { noise } from '../support/hex-bytes';
import { TestMachine } from '../support/machine';
import { TestUsbHost } from '../support/usb';

test('kept data outlives the process, for its own kind of flash only', () => {
  const folder = temporaryFolder();
  const image = imageOf([0xfe0000, noise(100)], [0xfe1000, noise(3)]);
  new KeptFiles(folder).save('part', image);
  new KeptFiles(folder).save('part', image).release();
  const store = new KeptFiles(folder);
  const left = store.leftOver('part');
  expect([left.map((kept) => kept.image), store.leftOver('other')]).toEqual([[image], []]);
  left[0].release();
  expect([store.leftOver('part'), readdirSync(folder).length]).toEqual([[], 1]);

  writeFileSync(path.join(folder, 'part_FE0000_1.hex'), ':10');
  expect(() => store.leftOver('part')).toThrow('cannot be read');
  expect(() => new KeptFiles(path.join(folder, 'part_FE0000_1.hex')).save('part', image)).toThrow('was not erased');
});

test('a native module that does not load is named', async () => {
  await expect(loadNative('usb', () => Promise.reject(new Error('no build\nstack')))).rejects.toThrow(
    /"usb".*: no build$/,
  );
});

/** The calls of the `usb` module, served by the emulator's host. */
function libusbOver(host: TestUsbHost) {
  const ERRORS = {
    cancelled: 'LIBUSB_TRANSFER_TIMED_OUT',
    stall: 'LIBUSB_TRANSFER_STALL',
    'no answer': 'LIBUSB_TRANSFER_NO_DEVICE',
  };
  const end = (result: string, done) =>
    done(
      ERRORS[result] && new Error(ERRORS[result]),
      Buffer.from(result.replaceAll(' ', ''), 'hex').subarray(0, ERRORS[result] ? 0 : 64),
    );
  const endpoints = {
    0x01: { transfer: (bytes: Buffer, done) => end(host.out(1, bytes.toString('hex')), done) },
    0x82: { transfer: (length: number, done) => end(host.in(2, length), done) },
  };
  const controlTransfer = (type, request, value, index, _, done) =>
    end(host.control(Buffer.of(type, request, value, value >> 8, index, index >> 8, 0, 0).toString('hex')), done);
  const transport = new UsbDeviceTransport(
    { controlTransfer } as never,
    { endpoint: (address) => endpoints[address] } as never,
  );
  transport.pause = () => awaited(void host.machine.runMs(5));
  return transport;
}

test('the transport for the usb module carries a download, and names a failed transfer', async () => {
  const host = new TestUsbHost(new TestMachine({ startMode: 'BOOT' }));
  const transport = libusbOver(host);
  await runTask(download(imageOf([0xff0000, noise(300)]), transport, { confirm: () => true }));
  expect(host.machine.chip.bus.peekInto(new Uint8Array(300), 0xff0000)).toEqual(noise(300));
  expect(await runTask(transport.receive(1))).toHaveLength(0);
  host.machine.write({ COMMAND: 0x15 });
  await expect(runTask(transport.send(noise(1)))).rejects.toMatchObject({ code: 'unplugged' });
});
