import * as z from 'zod';
import { addressH } from '../../../base/hex';
import { ADDRESS_SPACE, flashOffsetOf, RAM_END } from '../../../chip/memory-map';
import type { AccessType } from '../../bus/route';
import type { Chip } from '../../core/chip';
import { RejectedInput } from '../../core/io';
import { PAGE_SIZE } from '../../state/linear-memory';
import type { MemoryController } from './memory-controller';
import { LOCAL_WINDOWS, type Mmu } from './mmu';
import type { MemoryPart } from './select-lines';

/** A byte of a memory part. */
export interface MemoryOffset {
  readonly memory: string;
  readonly offset: number;
}

const editSchema = z.strictObject({
  memory: z.string(),
  offset: z.number().int().min(0),
  bytes: z.array(z.number().int().min(0).max(0xff)),
});

/** The board's memory parts by name and offset, whether or not the CPU can see them now. */
export class Memories {
  constructor(
    private readonly chip: Chip,
    private readonly controller: MemoryController,
    private readonly mmu: Mmu,
  ) {
    const followBanks = () => chip.cpu.calls.setBanks(mmu.banksFor('fetch'));
    for (const { name } of LOCAL_WINDOWS) chip.sfrs.register(`LOCALP${name}`).onWrite(followBanks);
    chip.wasReset.on(followBanks);
    // A state that an earlier release saved has no banks of its own.
    chip.registry.restored.on(() => chip.cpu.calls.restoreBanks(chip.cpu.calls.saveBanks(), mmu.banksFor('fetch')));
    chip.inputs.accept('memory-part', editSchema, ({ memory, offset, bytes }) =>
      this.write({ memory, offset }, Uint8Array.from(bytes)),
    );
  }

  get parts(): MemoryPart[] {
    return this.controller.selects.attached;
  }

  /** The part that the chip starts from. After a reset it answers at every external address. */
  get boot(): MemoryPart | undefined {
    return this.controller.selects.partOn('CS2');
  }

  /** Undefined in the chip's own memory, and where nothing answers. `banks` stands in for the MMU's registers. */
  locate(address: number, accessType: AccessType, banks?: number): MemoryOffset | undefined {
    if (address < RAM_END || this.controller.isInBootRom(address)) return undefined;
    const { part, physical } = this.controller.destinationOf(address, accessType, banks);
    return part && { memory: part.name, offset: physical % part.size };
  }

  /** Where an address of a LOCAL window leads in one bank. Throws `RejectedInput` if there is no such bank. */
  locateInBank(address: number, bank: number): MemoryOffset | undefined {
    return this.locate(address, 'read', this.mmu.banksWith(address, bank));
  }

  /** Fills `target`, with no side effect. Throws `RejectedInput`. */
  read(place: MemoryOffset, target: Uint8Array): Uint8Array {
    const part = this.partHolding(place, target.length);
    const block = part.direct(false);
    if (block) target.set(block.view(place.offset, target.length));
    else for (let i = 0; i < target.length; i++) target[i] = part.peek(place.offset + i);
    return target;
  }

  /** Flash takes the bytes directly. Throws `RejectedInput`. */
  write(place: MemoryOffset, bytes: Uint8Array): void {
    const part = this.partHolding(place, bytes.length);
    for (let done = 0, size; done < bytes.length; done += size) {
      const offset = place.offset + done;
      size = Math.min(bytes.length - done, PAGE_SIZE - (offset % PAGE_SIZE));
      part.poke(offset, bytes.subarray(done, done + size));
    }
  }

  /** Stores a segment of an image. From 1000000H on, an image address is an offset in the boot memory. */
  load(address: number, bytes: Uint8Array): void {
    const inView = bytes.subarray(0, Math.max(ADDRESS_SPACE - address, 0));
    const stored = this.chip.bus.poke(address, inView, 'fetch');
    if (stored < inView.length) throw new RejectedInput(`the board has no memory at ${addressH(address + stored)}`);
    if (stored === bytes.length) return;
    const { boot } = this;
    const offset = flashOffsetOf(address + stored);
    if (!boot || offset + bytes.length - stored > boot.size) {
      const place = addressH(address + stored + Math.max((boot?.size ?? 0) - offset, 0));
      const advice = boot ? `: "${boot.name}" has ${boot.size / 1024} KB. Raise its "sizeKB" in tlcs900.json` : '';
      throw new RejectedInput(`the board has no memory at ${place}${advice}`);
    }
    this.write({ memory: boot.name, offset }, bytes.subarray(stored));
  }

  private partHolding({ memory, offset }: MemoryOffset, length: number): MemoryPart {
    const part = this.parts.find(({ name }) => name === memory);
    if (!part) throw new RejectedInput(`the board has no memory named "${memory}"`);
    if (offset < 0 || offset + length > part.size) {
      throw new RejectedInput(`the offsets of "${memory}" are from 0 to ${addressH(part.size - 1)}`);
    }
    return part;
  }
}
