import type { SourceRange } from '../../base/diagnostics';

export const SECTION_TYPES = ['code', 'romdata', 'data'] as const;
export type SectionType = (typeof SECTION_TYPES)[number];

/** The bytes of an address for which nothing else is declared. */
export const FULL_WIDTH = 3;

/** The bytes of an address in a section, or of an `extern`, that is declared so. */
export const WIDTHS: ReadonlyMap<string, number> = new Map([
  ['small', 1],
  ['medium', 2],
  ['large', FULL_WIDTH],
]);

/** What a value depends on. `width` is 0 in an absolute section, whose addresses the assembler knows. */
export interface Relocation {
  readonly section: InputSection | undefined;
  readonly width: number;
}

/** One module's part of a section. */
export class InputSection {
  type: SectionType = 'code';
  width = FULL_WIDTH;
  absolute: number | undefined;
  alignment = 1;
  size = 0;
  /** From the linker. */
  placedAt = 0;
  /** From where it runs to where it is stored. */
  loadOffset = 0;
  isLoaded = true;
  /** Other sections may run at the same address. */
  isOverlay = false;
  /** False for one that only reserves space. */
  hasBytes = false;
  /** By all its labels. */
  private shared: Relocation | undefined;

  constructor(
    readonly name: string,
    readonly modulePath: string,
    readonly range: SourceRange,
  ) {}

  get base(): number {
    return this.absolute ?? this.placedAt;
  }

  get relocation(): Relocation {
    const width = this.absolute === undefined ? this.width : 0;
    if (this.shared?.width !== width) this.shared = { section: this, width };
    return this.shared;
  }
}

export interface AddressRange {
  readonly start: number;
  readonly end: number;
}

export interface Extent {
  readonly start: number;
  readonly size: number;
  readonly storedAt: number;
}
