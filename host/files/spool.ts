import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { InputError } from '../../base/diagnostics';
import { removeFile } from './disk';
import { reasonOf } from './node-files';

const BATCH_PAIRS = 1 << 15;

/** Pairs of numbers on their way to the disk and back. The file is made once there are many, and never has a name for long. */
export class Spool {
  private readonly batch = new Float64Array(2 * BATCH_PAIRS);
  private length = 0;
  private batches = 0;
  private descriptor: number | undefined;
  private failure: unknown;

  add(first: number, second: number): void {
    this.batch[this.length++] = first;
    this.batch[this.length++] = second;
    if (this.length === this.batch.length) this.spill();
  }

  *[Symbol.iterator](): Iterator<[number, number]> {
    if (this.failure) throw new InputError(`cannot keep the signals: ${reasonOf(this.failure)}`, { file: tmpdir() });
    const stored = new Float64Array(this.batch.length);
    for (let number = 0; number <= this.batches; number++) {
      const numbers = number < this.batches ? stored : this.batch.subarray(0, this.length);
      if (numbers === stored) fs.readSync(this.descriptor!, stored, { position: number * stored.byteLength });
      for (let at = 0; at < numbers.length; at += 2) yield [numbers[at], numbers[at + 1]];
    }
  }

  private spill(): void {
    this.length = 0;
    if (this.failure) return;
    try {
      if (this.descriptor === undefined) {
        const file = path.join(tmpdir(), `tlcs900-${randomUUID()}`);
        this.descriptor = fs.openSync(file, 'wx+', 0o600);
        removeFile(file);
      }
      fs.writeFileSync(this.descriptor, this.batch);
      this.batches++;
    } catch (error) {
      this.failure = error;
    }
  }
}
