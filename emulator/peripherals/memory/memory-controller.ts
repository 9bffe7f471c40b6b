import { ACCESS_STATES } from '../../../chip/isa/timing';
import { BOOT_ROM_END, BOOT_ROM_START, VECTOR_TABLE } from '../../../chip/memory-map';
import { SFRS } from '../../../chip/sfr/table';
import type { AccessType, AddressDecoder, BusDevice, Route } from '../../bus/route';
import type { Field } from '../../bus/sfr/field';
import type { Chip } from '../../core/chip';
import { PAGE_SIZE } from '../../state/linear-memory';
import { areaAt, readAreas, type ChipSelectArea } from './areas';
import { BusTiming } from './bus-timing';
import { describeMap } from './describe-map';
import type { Mmu } from './mmu';
import { SelectLines, type MemoryPart, type SelectLine } from './select-lines';

/** Unverified: the boot ROM is taken to be as fast as the internal RAM. */
const BOOT_ROM_TIMING = { width: 4, firstCycle: ACCESS_STATES, nextCycle: 0 } as const;
const BOOT_ROM_VECTORS = BOOT_ROM_END - PAGE_SIZE;
const REGISTERS = [...SFRS.filter(({ block }) => block === 'MEMC').map(({ name }) => name), 'SDACR', 'SDCISR'];

/** Where an external address leads. */
export interface Destination {
  readonly area: ChipSelectArea;
  readonly bank: number | undefined;
  /** On EA28-EA24 and A23-A0. */
  readonly physical: number;
  /** The line that goes low; of two, the one that has a pin. */
  readonly select: SelectLine | undefined;
  /** Undefined where nothing answers. */
  readonly part: MemoryPart | undefined;
}

/** Chip selects, bus timing and the boot ROM's place in the map (3.8). */
export class MemoryController implements AddressDecoder {
  readonly selects: SelectLines;
  /** Answers at 3FE000H while BROMCR maps it. Set it while the machine is being built. */
  bootRom: BusDevice | undefined;
  private readonly bootRomHidden: Field;
  private readonly vectorsFromBootRom: Field;
  private readonly timing: BusTiming;
  private knownAreas: readonly ChipSelectArea[] | undefined;

  constructor(
    private readonly chip: Chip,
    private readonly mmu: Mmu,
  ) {
    const { sfrs, bus } = chip;
    const changed = () => {
      this.knownAreas = undefined;
      bus.remap();
    };
    this.selects = new SelectLines(chip, () => bus.remap());
    this.timing = new BusTiming(chip);
    this.bootRomHidden = sfrs.field('BROMCR.ROMLESS');
    this.vectorsFromBootRom = sfrs.field('BROMCR.VACE');
    for (const name of REGISTERS) {
      const register = sfrs.register(name);
      register.onWrite((_, previous) => {
        if (register.value !== previous) changed();
      });
    }
    chip.wasReset.on((kind) => {
      // That a hot reset starts the boot ROM whatever AM1 and AM0 say is unverified.
      const startsBootRom = chip.startMode === 'BOOT' || kind === 'hot';
      this.bootRomHidden.isSet = !startsBootRom;
      this.vectorsFromBootRom.isSet = startsBootRom;
      changed();
    });
    chip.registry.restored.on(changed);
    bus.external.decoder = this;
    chip.describe('MEMC', () => describeMap(this));
  }

  get areas(): readonly ChipSelectArea[] {
    return (this.knownAreas ??= readAreas(this.chip.sfrs));
  }

  isInBootRom(address: number): boolean {
    return address >= BOOT_ROM_START && address < BOOT_ROM_END && !this.bootRomHidden.isSet;
  }

  /** For an address outside the internal areas. It has no side effect. */
  destinationOf(address: number, accessType: AccessType, banks?: number): Destination {
    const { selects } = this;
    const area = areaAt(this.areas, address);
    const { window, bank, physical, select: extended } = this.mmu.translate(address, accessType, banks);
    const isExtended = extended && area.block === window.block && area.select !== 'SDCS' && selects.hasPin(extended);
    const select = isExtended ? extended : area.select;
    const selected = select && selects.hasPin(select) ? selects.partOn(select) : undefined;
    return { area, bank, physical, select, part: selected ?? selects.heldSelected };
  }

  viewAt(address: number, accessType: AccessType): number {
    return this.mmu.viewAt(address, accessType);
  }

  route(pageAddress: number, accessType: AccessType): Route {
    const redirected = accessType === 'vector' && pageAddress === VECTOR_TABLE && this.vectorsFromBootRom.isSet;
    const address = redirected ? BOOT_ROM_VECTORS : pageAddress;
    if (this.isInBootRom(address))
      return { device: this.bootRom, offset: address - BOOT_ROM_START, ...BOOT_ROM_TIMING };
    const { area, physical, part } = this.destinationOf(address, accessType);
    const offset = part ? physical % part.size : 0;
    return { device: part, offset, ...this.timing.timingOf(this.areas, area, accessType, physical - pageAddress) };
  }
}
