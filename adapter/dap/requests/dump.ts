import * as z from 'zod';
import { IMAGE_SPACE } from '../../../chip/memory-map';
import { identityOf } from '../../../host/files/node-files';
import { writeFile } from '../../../host/files/streamed-file';
import { loadProgram } from '../../../toolchain/build/load';
import { writeIntelHex } from '../../../toolchain/images/formats/intel-hex';
import { writeSRecords } from '../../../toolchain/images/formats/s-records';
import { frozen } from '../../../base/files';
import { pathKey } from '../../../base/find-file';
import { textIfReadable } from '../../../base/text';
import { flashChanges, flashContents } from '../../simulation/dump/flash-changes';
import { nameAddress } from '../../simulation/dump/listing';
import { loadFirmware } from '../../simulation/launch/launch';
import type { Adapter } from '../core/adapter';

const imageAddressSchema = z
  .number()
  .int()
  .min(0)
  .max(IMAGE_SPACE - 1);
const nameSchema = z.object({
  address: imageAddressSchema,
  storedAt: imageAddressSchema.optional(),
  name: z.string().optional(),
  kind: z.enum(['code', 'data']).optional(),
  length: imageAddressSchema.optional(),
  /** If given, the name is kept only by a session that shows this listing. */
  listing: z.string().optional(),
});

/** What owners of an image with no source need: names that last, and their changes to the flash as a file. */
export function serveDump(adapter: Adapter): void {
  adapter.handle('tlcs900.name', nameSchema, ({ listing, ...entry }) => {
    adapter.refuseWhileGoingBack();
    const { launch, files } = adapter;
    const isShown = (file: string) => pathKey(file, files.path) === pathKey(listing!, files.path);
    if (listing !== undefined && !launch.firmware.lines.files.some(isShown)) return { isKept: false };
    nameAddress(loadProgram(launch.args.program, launch.args, files), entry, files);
    const { program, symbols, lines } = loadFirmware(launch.args.program, { ...launch.args, listing: true }, files);
    // The machine goes on as it is. Its image file may have been written since, so the bytes stay those of the launch.
    Object.assign(launch.firmware, {
      program: { ...program, segments: launch.firmware.program.segments },
      symbols,
      lines,
    });
    const asBuilt = frozen(files);
    for (const file of lines.files) textIfReadable(file, asBuilt);
    adapter.client.begin(Object.assign(launch, { asBuilt }));
    adapter.later(() => adapter.invalidate('all'));
    return { isKept: true };
  });

  adapter.handle('tlcs900.saveFlash', z.object({ path: z.string().min(1) }), ({ path }) => {
    adapter.refuseWhileGoingBack();
    const { session } = adapter;
    const inputs = [session.firmware.file, session.firmware.dump?.file ?? ''].map(identityOf);
    if (identityOf(path) && inputs.includes(identityOf(path))) {
      throw new Error('this file is being debugged: give the new one another name');
    }
    const segments = flashChanges(session);
    const write = /\.i?hex$/i.test(path)
      ? writeIntelHex
      : /\.(s\d\d|srec|mot)$/i.test(path)
        ? writeSRecords
        : undefined;
    if (write && segments.length === 0) throw new Error('the flash has not changed, so there is no patch to save');
    writeFile(path, write ? write({ segments }) : flashContents(session));
    return { changedBytes: segments.reduce((sum, { bytes }) => sum + bytes.length, 0), isPatch: write !== undefined };
  });
}
