import type { Machine } from '../../emulator/machine';

/** Puts 64 KB of RAM at every external address, in place of the memory controller and the board. */
export function attachExternalRam({ chip }: Machine, timing = { width: 2 as 1 | 2, firstCycle: 2, nextCycle: 2 }) {
  const block = chip.bus.createMemory('test RAM', 0x10000, 0);
  const unreachable = () => {
    throw new Error('plain memory is accessed directly');
  };
  const device = {
    name: 'test RAM',
    direct: () => block,
    read: unreachable,
    write: unreachable,
    peek: (offset: number) => block.readByte(offset),
    poke: (offset: number, bytes: Uint8Array) => (block.write(offset, bytes), true),
  };
  chip.bus.external.decoder = { route: (address) => ({ device, offset: address & 0xffff, ...timing }) };
  chip.bus.remap();
}
