import { getOrAdd } from '../../base/collections';
import type { Piece } from '../c/compile';
import { publicNames } from './compiled-file';
import type { CompiledUnit } from './compiled-unit';
import type { Library } from './library';

export interface Definition {
  readonly unit: CompiledUnit;
  readonly piece: Piece;
}

export interface Duplicate {
  readonly name: string;
  readonly first: Definition;
  readonly second: Definition;
}

const COMPILER_SECTION = /^[fnt]_(?:code|const|data|area)$/;

/** A section that the user has named may be there for its address alone, as a header or a table of vectors is. */
const isRoot = ({ isKept, section }: Piece) => isKept || !COMPILER_SECTION.test(section);

/**
 * Works out which functions and variables a program uses. A name is taken from assembly or Toshiba's objects, else
 * from the user's C, where a weak definition yields to another, else from our library.
 */
export class Selection {
  readonly duplicates: Duplicate[] = [];
  /** Those of the user's C files. */
  readonly definitions = new Map<string, Definition>();
  /** The members of the library that are in use, by name. */
  readonly members = new Map<string, CompiledUnit>();
  private readonly libraryDefinitions = new Map<string, Definition>();
  private readonly pending: Definition[] = [];

  constructor(
    private readonly units: readonly CompiledUnit[],
    private readonly library: Library,
    private readonly loadMember: (member: string) => CompiledUnit,
    private readonly isDefinedOutside: (name: string) => boolean,
  ) {
    for (const unit of units) {
      for (const piece of unit.file.pieces)
        for (const name of publicNames(unit.lines, piece)) this.define(name, { unit, piece });
    }
  }

  private define(name: string, second: Definition): void {
    const first = this.definitions.get(name);
    if (first && second.piece.binding === 'weak') return;
    if (first && first.piece.binding !== 'weak') this.duplicates.push({ name, first, second });
    else this.definitions.set(name, second);
  }

  /** Takes what must stay although nothing names it. */
  useRoots(): void {
    for (const unit of this.units) this.addRoots(unit);
    this.follow();
  }

  use(name: string): void {
    this.add(this.find(name));
    this.follow();
  }

  /** Something that is linked defines it. */
  has(name: string): boolean {
    const definition = this.definitions.get(name) ?? this.libraryDefinitions.get(name);
    return this.isDefinedOutside(name) || definition?.unit.used.has(definition.piece) === true;
  }

  isFromLibrary(name: string): boolean {
    const definition = this.libraryDefinitions.get(name);
    return definition?.unit.used.has(definition.piece) === true;
  }

  private addRoots(unit: CompiledUnit): void {
    for (const piece of unit.file.pieces) {
      if (!isRoot(piece)) continue;
      const isOwn = piece.binding === 'local' || piece.kind === 'assembly';
      this.add(isOwn ? { unit, piece } : this.find(piece.symbol));
    }
  }

  private find(name: string): Definition | undefined {
    if (this.isDefinedOutside(name)) return undefined;
    const own = this.definitions.get(name);
    const member = own ? undefined : this.library.memberDefining(name);
    if (member !== undefined && !this.members.has(member)) this.addMember(member);
    return own ?? this.libraryDefinitions.get(name);
  }

  private addMember(member: string): void {
    const unit = getOrAdd(this.members, member, () => this.loadMember(member));
    for (const piece of unit.file.pieces)
      for (const name of publicNames(unit.lines, piece)) this.libraryDefinitions.set(name, { unit, piece });
    this.addRoots(unit);
  }

  private add(definition: Definition | undefined): void {
    if (!definition || definition.unit.used.has(definition.piece)) return;
    definition.unit.used.add(definition.piece);
    this.pending.push(definition);
  }

  private follow(): void {
    for (let next; (next = this.pending.pop());) {
      const { unit } = next;
      for (const name of next.piece.references) {
        const piece = unit.pieces.get(name);
        if (piece?.binding === 'local') this.add({ unit, piece });
        // A weak reference takes nothing from a library.
        else if (this.definitions.has(name) || !unit.file.weakReferences.includes(name)) this.add(this.find(name));
      }
    }
  }
}
