/** Offsets in the linear memory. The SFRs and the internal RAM come first, each byte at its own address. */
export const MEMORY_LAYOUT = {
  registers: 0xa0000,
  /** IFF, and the highest level at which a request waits for the CPU: -1 while none does. */
  interruptMask: 0xa0200,
  requestLevel: 0xa0204,
  /** See `RepeatedWrite`. */
  repeatedWrite: 0xa0240,
  trace: 0xb0000,
  /** See `MmioFastPath`. */
  fastPath: 0xf0000,
  /** Left to the execution tiers above the interpreter, which lay it out themselves. */
  accelerator: 0x100000,
  /** The running task's shadow stack: see `CallStack`. */
  callStack: 0x250000,
  /** A `TRAP` byte for each address. */
  traps: 0x400000,
  /** See `PageTable`. */
  readPages: 0x1410000,
  writePages: 0x1820000,
  codePages: 0x1c30000,
  /** The JIT's decoded instructions. */
  records: 0x2440000,
  blocks: 0x4540000,
} as const;

/** Reasons why an access to a byte must leave the fast path. */
export const TRAP = { device: 1, readOnly: 2, readWatch: 4, writeWatch: 8, code: 16, unwritten: 32 } as const;
export const READ_TRAPS = TRAP.device | TRAP.readWatch | TRAP.unwritten;
export const WRITE_TRAPS = TRAP.device | TRAP.readOnly | TRAP.writeWatch | TRAP.code | TRAP.unwritten;

/** All the bits of a value of so many bytes, unsigned. */
export function maskOfSize(size: number): number {
  return -1 >>> (32 - 8 * size);
}

/** Trap bits repeated for each byte of an access, to test them all at once. */
export function trapsForSize(traps: number, size: number): number {
  return Math.imul(traps, 0x01010101) & maskOfSize(size);
}

/** The unit of address decoding: chip-select areas can be this small. */
export const PAGE_SHIFT = 8;
export const PAGE_SIZE = 1 << PAGE_SHIFT;
export const PAGE_MASK = PAGE_SIZE - 1;

const WASM_PAGE = 0x10000;

/** V8 reserves gigabytes of address space for each, which a limit on virtual memory can forbid. */
function allocateWasmMemory(pages: number): WebAssembly.Memory | undefined {
  try {
    // No other thread sees it. V8 counts all of an unshared memory as in use, and collects garbage for each new one.
    return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** One WebAssembly memory that holds all that compiled code touches. Untouched parts cost no real memory. */
export class LinearMemory {
  /** Undefined where the host refuses one: code can then only be interpreted. */
  readonly memory: WebAssembly.Memory | undefined;
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly view: DataView;
  private free: number = MEMORY_LAYOUT.blocks;

  /** It cannot grow, as that would detach every view: `blockBytes` is the total of all later allocations. */
  constructor(blockBytes: number) {
    const slack = 16 * WASM_PAGE;
    const pages = Math.ceil((MEMORY_LAYOUT.blocks + blockBytes + slack) / WASM_PAGE);
    this.memory = allocateWasmMemory(pages);
    const buffer = this.memory?.buffer ?? new ArrayBuffer(pages * WASM_PAGE);
    this.bytes = new Uint8Array(buffer);
    this.words = new Int32Array(buffer);
    this.view = new DataView(buffer);
  }

  allocate(size: number, alignment: number): number {
    const start = Math.ceil(this.free / alignment) * alignment;
    this.free = start + size;
    if (this.free > this.bytes.length) throw new Error('a board part uses more memory than it declared');
    return start;
  }

  /** Little-endian. A long comes back signed. */
  load(offset: number, size: number): number {
    if (size === 1) return this.bytes[offset];
    return size === 2 ? this.view.getUint16(offset, true) : this.view.getInt32(offset, true);
  }

  store(offset: number, size: number, value: number): void {
    if (size === 1) this.bytes[offset] = value;
    else if (size === 2) this.view.setUint16(offset, value, true);
    else this.view.setInt32(offset, value, true);
  }
}
