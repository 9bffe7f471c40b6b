import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod';
import { addressH, hex0x, hexBytes } from '../../../base/hex';
import { parseInteger } from '../../../base/numbers';
import { ADDRESS_SPACE } from '../../../chip/memory-map';
import type { Bus } from '../../../emulator/bus/bus';
import { PAGE_MASK } from '../../../emulator/state/linear-memory';
import { fromText, toText } from '../../../host/encodings';
import { Disassembly, type DisassemblyRow } from '../../debug/disassembly';
import type { Adapter } from '../core/adapter';

const MAX_ROWS = 20_000;
const MAX_REFERENCES_FOLLOWED = 64;

const reference = z.object({
  memoryReference: z.string().refine((text) => parseInteger(text) !== undefined, 'expected an address'),
  offset: z.number().int().default(0),
});

function addressOf({ memoryReference, offset }: z.output<typeof reference>): number {
  return parseInteger(memoryReference)! + offset;
}

/** Below zero it is decimal, because clients cannot parse `-0x10`. */
function addressText(address: number): string {
  return address < 0 ? String(address) : `0x${address.toString(16).toUpperCase().padStart(6, '0')}`;
}

/** How many of the bytes from an address on are all mapped, or all unmapped. */
function runLength(bus: Bus, address: number, count: number, mapped: boolean): number {
  if (address < 0) return mapped ? 0 : Math.min(count, -address);
  if (address >= ADDRESS_SPACE) return mapped ? 0 : count;
  let end = address;
  while (end < Math.min(address + count, ADDRESS_SPACE) && bus.isMapped(end) === mapped) end = (end | PAGE_MASK) + 1;
  return Math.min(end - address, count);
}

function instructionOf(
  adapter: Adapter,
  { address, bytes, text }: DisassemblyRow,
): DebugProtocol.DisassembledInstruction {
  if (bytes.length === 0) return { address: addressText(address), instruction: text, presentationHint: 'invalid' };
  const { lines, symbols } = adapter.launch.firmware;
  const record = lines.at(address);
  const place = record?.address === address ? adapter.client.placeFor(record) : undefined;
  return {
    address: hex0x(address, 6),
    instructionBytes: hexBytes(bytes),
    instruction: text,
    symbol: symbols.labelAt(address)?.name,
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
    const { bus } = adapter.launch.machine.chip;
    const address = addressOf(args);
    const length = runLength(bus, address, args.count, true);
    follow(args, args.count);
    // VS Code shows zeros for whatever a short answer leaves unexplained.
    const unreadable = length > 0 ? args.count - length : runLength(bus, address, args.count, false);
    return {
      address: addressText(address),
      data: toText(bus.peekInto(new Uint8Array(length), address), 'base64'),
      unreadableBytes: unreadable || undefined,
    };
  });

  adapter.handle(
    'writeMemory',
    reference.extend({ data: z.base64(), allowPartial: z.boolean().optional() }),
    (args) => {
      const address = addressOf(args);
      const bytes = fromText(args.data, 'base64');
      const length = runLength(adapter.launch.machine.chip.bus, address, bytes.length, true);
      if (length < bytes.length && !args.allowPartial)
        throw new Error(`the board has no memory at ${addressH(address + length)}`);
      follow(args, length);
      if (length > 0) adapter.edit({ kind: 'memory', address, bytes: [...bytes.subarray(0, length)] });
      return { bytesWritten: length };
    },
  );

  const rows = reference.extend({
    instructionOffset: z.number().int().min(-MAX_ROWS).max(MAX_ROWS).default(0),
    instructionCount: z.number().int().min(0).max(MAX_ROWS),
  });
  adapter.handle('disassemble', rows, (args) => ({
    instructions: new Disassembly(adapter.session)
      .rows(addressOf(args), args.instructionOffset, args.instructionCount)
      .map((row) => instructionOf(adapter, row)),
  }));
}
