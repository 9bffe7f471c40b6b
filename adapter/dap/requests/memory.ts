import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod';
import { addressH, hex0x, hexBytes } from '../../../base/hex';
import { parseInteger } from '../../../base/numbers';
import { ADDRESS_SPACE } from '../../../chip/memory-map';
import { PAGE_MASK } from '../../../emulator/state/linear-memory';
import { fromText, toText } from '../../../host/encodings';
import { placeOf } from '../../../toolchain/debug-info/place';
import { Disassembly, type DisassemblyRow } from '../../debug/disassembly';
import { compileExpression } from '../../debug/expressions/compile';
import type { Adapter } from '../core/adapter';

const MAX_ROWS = 20_000;
const MAX_REFERENCES_FOLLOWED = 64;

const reference = z.object({
  memoryReference: z.string(),
  offset: z.number().int().default(0),
});

/** A reference is an address. It may also name a memory part or a bank, as `flash:0x1400000` or `bank5:0x800000`. */
function startOf(
  adapter: Adapter,
  { memoryReference, offset }: z.output<typeof reference>,
): { address: number; memory?: string } {
  const address = parseInteger(memoryReference);
  if (address !== undefined) return { address: address + offset };
  const [, name, digits] = /^(.+):([^:]+)$/.exec(memoryReference) ?? [];
  if (name === undefined || parseInteger(digits) === undefined) throw new Error('memoryReference: expected an address');
  const isPart = adapter.session.target.memories.some((part) => part.name === name);
  const at = isPart
    ? { memory: name, offset: parseInteger(digits)! }
    : compileExpression(memoryReference, adapter.scope).stored!()!;
  return { address: at.offset + offset, memory: at.memory };
}

/** Below zero it is decimal, because clients cannot parse `-0x10`. */
function addressText(address: number): string {
  return address < 0 ? String(address) : `0x${address.toString(16).toUpperCase().padStart(6, '0')}`;
}

/** How many of the bytes from an address on are all mapped, or all unmapped. */
function runLength(
  { launch, session }: Adapter,
  { address, memory }: ReturnType<typeof startOf>,
  count: number,
  mapped: boolean,
): number {
  const { bus } = launch.machine.chip;
  if (address < 0) return mapped ? 0 : Math.min(count, -address);
  const size = session.target.memories.find(({ name }) => name === memory)?.size;
  if (size !== undefined && address < size) return mapped ? Math.min(count, size - address) : 0;
  if (address >= (size ?? ADDRESS_SPACE)) return mapped ? 0 : count;
  let end = address;
  while (end < Math.min(address + count, ADDRESS_SPACE) && bus.isMapped(end) === mapped) end = (end | PAGE_MASK) + 1;
  return Math.min(end - address, count);
}

function instructionOf(
  adapter: Adapter,
  { address, bytes, text }: DisassemblyRow,
): DebugProtocol.DisassembledInstruction {
  if (bytes.length === 0) return { address: addressText(address), instruction: text, presentationHint: 'invalid' };
  const { view } = adapter.session;
  const record = view.lineAt(address);
  const place = record && placeOf(record) === view.placeOf(address) ? adapter.client.placeFor(record) : undefined;
  return {
    address: hex0x(address, 6),
    instructionBytes: hexBytes(bytes),
    instruction: text,
    symbol: view.labelAt(address)?.name,
    location: place?.source,
    line: place?.line,
  };
}

export function serveMemory(adapter: Adapter): void {
  const { capabilities } = adapter;
  capabilities.supportsReadMemoryRequest = true;
  capabilities.supportsWriteMemoryRequest = true;
  capabilities.supportsDisassembleRequest = true;

  // A `memory` event reaches only the view that has the very same reference, and must start at its offset 0.
  const extents = new Map<string, number>();
  const refresh = () => {
    if (!adapter.client.features.supportsMemoryEvent || !adapter.current) return;
    for (const [memoryReference, count] of extents) adapter.event('memory', { memoryReference, offset: 0, count });
  };
  const follow = ({ memoryReference, offset }: z.output<typeof reference>, count: number) => {
    const extent = Math.max(extents.get(memoryReference) ?? 1, offset + count);
    extents.delete(memoryReference);
    extents.set(memoryReference, extent);
    if (extents.size > MAX_REFERENCES_FOLLOWED) extents.delete([...extents.keys()][0]);
  };
  adapter.edited.on(refresh);
  adapter.launched.on(({ session }) => session.stopped.on(refresh));

  adapter.handle('readMemory', reference.extend({ count: z.number().int().nonnegative() }), (args) => {
    const { chip, peripherals } = adapter.launch.machine;
    const start = startOf(adapter, args);
    const { address, memory } = start;
    const length = runLength(adapter, start, args.count, true);
    const bytes = new Uint8Array(length);
    if (memory === undefined) chip.bus.peekInto(bytes, address);
    else if (length > 0) peripherals.memories.read({ memory, offset: address }, bytes);
    follow(args, args.count);
    // VS Code shows zeros for whatever a short answer leaves unexplained.
    const unreadable = length > 0 ? args.count - length : runLength(adapter, start, args.count, false);
    return {
      address: addressText(address),
      data: toText(bytes, 'base64'),
      unreadableBytes: unreadable || undefined,
    };
  });

  adapter.handle(
    'writeMemory',
    reference.extend({ data: z.base64(), allowPartial: z.boolean().optional() }),
    (args) => {
      const start = startOf(adapter, args);
      const { address, memory } = start;
      const bytes = fromText(args.data, 'base64');
      const length = runLength(adapter, start, bytes.length, true);
      if (length < bytes.length && !args.allowPartial)
        throw new Error(`the board has no memory at ${addressH(address + length)}`);
      follow(args, length);
      const place =
        memory === undefined ? { kind: 'memory', address } : { kind: 'memory-part', memory, offset: address };
      if (length > 0) adapter.edit({ ...place, bytes: [...bytes.subarray(0, length)] });
      return { bytesWritten: length };
    },
  );

  const rows = reference.extend({
    instructionOffset: z.number().int().min(-MAX_ROWS).max(MAX_ROWS).default(0),
    instructionCount: z.number().int().min(0).max(MAX_ROWS),
  });
  adapter.handle('disassemble', rows, (args) => {
    const { address, memory } = startOf(adapter, args);
    if (memory !== undefined) throw new Error('only addresses that the CPU sees can be disassembled here');
    const found = new Disassembly(adapter.session).rows(address, args.instructionOffset, args.instructionCount);
    return { instructions: found.map((row) => instructionOf(adapter, row)) };
  });
}
