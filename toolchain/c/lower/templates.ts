// The constant parts of an automatic object's initialiser. Long ones are copied from constant data.
import { sizeOf } from '../common/layout';
import type { Initializer, Store } from '../frontend/ast';
import { globalAddress } from '../ir/values';
import { type Address, type Builder, displaced, type Words } from './builder';
import { clearBlock, copyBlock } from './objects';
import { floatWords, integerWords } from './scalars';

/** From this many stores on, a block move and its data are shorter. */
const MIN_TEMPLATE_STORES = 4;
/** Zeros between two constants that are still taken into one template. */
const MAX_GAP = 12;
/** A smaller object may be kept in registers, member by member. */
const MAX_SCALAR_SIZE = 16;

function constantWords({ value, bitField }: Store): Words | undefined {
  if (bitField) return undefined;
  if (value.kind === 'integer') return integerWords(value.value, value.type);
  return value.kind === 'float' ? floatWords(value.value, value.type) : undefined;
}

const endOf = ({ offset, value, bitField }: Store) => offset + (bitField?.unitSize ?? sizeOf(value.type));

function copyTemplate(b: Builder, address: Address, run: readonly Store[], start: number, end: number): void {
  const bytes = new Uint8Array(end - start);
  for (const store of run) {
    constantWords(store)!.forEach(({ constant, width }, index) => {
      for (let byte = 0; byte < width; byte++) bytes[store.offset - start + 4 * index + byte] = constant >>> (8 * byte);
    });
  }
  copyBlock(b, displaced(address, start), { base: globalAddress(b.symbols.template(bytes)), offset: 0 }, bytes.length);
}

/** Clears the object if need be, and gives the stores that are still to be made. */
export function initialiseConstants(
  b: Builder,
  address: Address,
  size: number,
  { clears, stores }: Initializer,
): readonly Store[] {
  const isInOrder = stores.every((store, index) => index === 0 || store.offset >= endOf(stores[index - 1]));
  if (!isInOrder || size <= MAX_SCALAR_SIZE || address.isVolatile) {
    if (clears) clearBlock(b, address, size);
    return stores;
  }
  const isZero = (store: Store) => constantWords(store)?.every(({ constant }) => constant === 0);
  const needed = clears ? stores.filter((store) => !isZero(store)) : stores;
  const runs: Store[][] = [];
  for (const store of needed.filter(constantWords)) {
    const run = runs.at(-1);
    if (run && store.offset - endOf(run[run.length - 1]) <= MAX_GAP) run.push(store);
    else runs.push([store]);
  }
  const templates = runs.filter((run) => run.length >= MIN_TEMPLATE_STORES);
  const spans = templates.map((run) => [run[0].offset, endOf(run[run.length - 1])]);
  if (spans.length === 1 && size - (spans[0][1] - spans[0][0]) <= MAX_GAP) spans[0] = [0, size];
  else if (clears) clearBlock(b, address, size);
  templates.forEach((run, index) => copyTemplate(b, address, run, spans[index][0], spans[index][1]));
  const done = new Set(templates.flat());
  return needed.filter((store) => !done.has(store));
}
