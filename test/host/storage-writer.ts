// For the test of a kill: stamps each sector of an image in turn, and now and then steps back, without end.
import { writeSync } from 'node:fs';
import { SparseStorage } from '../../emulator/board/storage/sparse-storage';
import { StateRegistry } from '../../emulator/state/registry';
import { ImageFiles } from '../../host/files/storage-image';

const image = new ImageFiles().open(process.argv[2], { writable: true });
const registry = new StateRegistry();
const storage = new SparseStorage('card', { size: image.size, blank: 0, image, writable: true }, registry);

function stampAll(value: number) {
  for (let offset = 0; offset < image.size; offset += 512) storage.write(offset, new Uint8Array(512).fill(value));
}

stampAll(1);
const snapshot = registry.save();
writeSync(1, 'writing');
for (;;) {
  stampAll(2);
  stampAll(3);
  registry.restore(snapshot);
}
