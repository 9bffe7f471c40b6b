import type { DebugProtocol } from '@vscode/debugprotocol';
import { hex0x } from '../../../base/hex';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import type { Radix } from '../../debug/expressions/format';
import type { Item } from './items';

type Parent = number | `scope ${number}` | `expression ${number}`;

interface Page {
  readonly filter?: 'indexed' | 'named';
  readonly start?: number;
  readonly count?: number;
}

/** For a client that does not ask in pages. */
const MAX_ELEMENTS = 10_000;

/** An address, or `flash:0x1400000` for an offset in a memory part. */
function memoryReferenceOf({ address, stored }: Item): string | undefined {
  const at = stored?.();
  return at ? `${at.memory}:${hex0x(at.offset, 6)}` : address && hex0x(address() & ADDRESS_MASK, 6);
}

/** The numbers by which the client asks for an item's children. One place in the tree keeps one number for a launch. */
export class References {
  private readonly numbers = new Map<string, number>();
  private readonly items = new Map<number, Item>();
  private next = 1;

  clear(): void {
    this.numbers.clear();
    this.items.clear();
  }

  of(item: Item, parent: Parent): number {
    if (!item.children && !item.elements) return 0;
    const key = `${parent} ${item.name}`;
    const number = this.numbers.get(key) ?? this.next++;
    this.numbers.set(key, number);
    this.items.set(number, item);
    return number;
  }

  children(reference: number, { filter, start = 0, count }: Page): Item[] {
    const { children, elements } = this.itemAt(reference);
    if (!elements) return filter === 'indexed' ? [] : children!().slice(start, count ? start + count : undefined);
    const length = filter === 'named' ? 0 : Math.min(elements.count - start, count || Infinity, MAX_ELEMENTS);
    return Array.from({ length }, (_, index) => elements.at(start + index));
  }

  childNamed(reference: number, name: string): Item | undefined {
    const { children, elements } = this.itemAt(reference);
    const index = Number(/^\[(\d+)\]$/.exec(name)?.[1]);
    return elements && index < elements.count ? elements.at(index) : children?.().find((child) => child.name === name);
  }

  present(item: Item, parent: Parent, radix: Radix): DebugProtocol.Variable {
    return {
      name: item.name,
      value: item.text(radix),
      type: item.type,
      evaluateName: item.expression,
      variablesReference: this.of(item, parent),
      indexedVariables: item.elements?.count,
      memoryReference: memoryReferenceOf(item),
      presentationHint: (item.set ?? item.value?.assign) ? undefined : { attributes: ['readOnly'] },
    };
  }

  private itemAt(reference: number): Item {
    const item = this.items.get(reference);
    if (!item) throw new Error(`there is no variable with the reference ${reference}`);
    return item;
  }
}
