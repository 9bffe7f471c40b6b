import type { Chip } from '../../core/chip';
import {
  DESCRIPTOR,
  DEVICE_DESCRIPTOR_BYTES,
  parseConfiguration,
  parseDevice,
  type Bytes,
  type Configuration,
} from './standard';

/** p.407-411. */
const STRINGS = 4;

/** The descriptors as the core last read them: device, configurations, four string lengths, strings. */
export class DescriptorRam {
  private readonly state: { bytes: number[] };

  constructor(private readonly chip: Chip) {
    this.state = chip.state('USB descriptors', () => ({ bytes: [] }));
  }

  get wasRead(): boolean {
    return this.state.bytes.length > 0;
  }

  get device(): Bytes {
    return this.state.bytes.slice(0, DEVICE_DESCRIPTOR_BYTES);
  }

  get configurations(): Configuration[] {
    const found: Configuration[] = [];
    let rest = this.state.bytes.slice(DEVICE_DESCRIPTOR_BYTES);
    while (found.length < parseDevice(this.device).configurations && rest[1] === DESCRIPTOR.configuration) {
      found.push(parseConfiguration(rest));
      rest = rest.slice(found[found.length - 1].totalBytes);
    }
    return found;
  }

  read(): void {
    const { address, size } = this.chip.facts.sfrNamed('DESCRIPTOR_RAM')!;
    this.state.bytes = [...this.chip.bus.peekInto(new Uint8Array(size), address)];
  }

  /** Undefined if there is none. */
  descriptor(type: number, index: number): Bytes | undefined {
    if (!this.wasRead) return undefined;
    if (type === DESCRIPTOR.device) return this.device;
    if (type === DESCRIPTOR.configuration) return this.configurations.at(index)?.bytes;
    if (type !== DESCRIPTOR.string) return undefined;
    const table = this.configurations.reduce((end, { totalBytes }) => end + totalBytes, DEVICE_DESCRIPTOR_BYTES);
    const lengths = this.state.bytes.slice(table, table + STRINGS);
    const start = lengths.slice(0, index).reduce((end, length) => end + length, table + STRINGS);
    return lengths.at(index) ? this.state.bytes.slice(start, start + lengths[index]) : undefined;
  }
}
