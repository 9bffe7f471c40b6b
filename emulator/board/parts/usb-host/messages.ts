import * as z from 'zod';
import { hexDigits } from '../../../../base/hex';
import type { UsbOutput } from '../../../core/io';
import { IN, parseDevice, parseSetup, SETUP_BYTES } from '../../../peripherals/usb/standard';

const bytesSchema = z.array(z.int().min(0).max(255));
const endpointSchema = z.int().min(1).max(15);

/** The `usb` input. Transfers wait until the device is configured, and those of one endpoint go in turn. */
export const usbInputSchema = z.discriminatedUnion('action', [
  z.strictObject({ action: z.enum(['plug', 'unplug', 'reset', 'suspend', 'resume']) }),
  z
    .strictObject({
      action: z.literal('control'),
      setup: bytesSchema.length(SETUP_BYTES),
      bytes: bytesSchema.default([]),
    })
    .refine(({ setup, bytes }) => bytes.length === (setup[0] & IN ? 0 : parseSetup(setup).length), {
      path: ['bytes'],
      message: 'a request to the device takes as many bytes as its wLength says, and one from the device takes none',
    }),
  z.strictObject({ action: z.literal('out'), endpoint: endpointSchema, bytes: bytesSchema }),
  z.strictObject({ action: z.literal('in'), endpoint: endpointSchema, length: z.int().min(1).max(0x10000) }),
  z.strictObject({ action: z.literal('cancel'), endpoint: z.int().min(0).max(15) }),
]);
export type UsbInput = z.output<typeof usbInputSchema>;

/** One line for a console. */
export function describeUsbOutput(output: UsbOutput): string {
  if (output.event === 'not enumerated') return `USB: the device was not enumerated; ${output.reason}`;
  if (output.event === 'configured') {
    const { vendorId, productId } = parseDevice(output.device);
    const name = output.product === undefined ? '' : ` ${JSON.stringify(output.product)}`;
    return `USB: configured ${hexDigits(vendorId, 4)}:${hexDigits(productId, 4)}${name}`;
  }
  if (output.event !== 'transfer') return `USB: ${output.event}`;
  const { action, endpoint, status, bytes } = output;
  return [`USB: ${action} on endpoint ${endpoint}: ${status}`, ...bytes.map((byte) => hexDigits(byte))].join(' ');
}
