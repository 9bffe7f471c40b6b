// As much of WebAssembly's binary format as one function on 32-bit integers needs. The libraries that write it are
// megabytes long and would double the start-up time. Code is built from numbers alone: no text ever reaches it.

export type Label = symbol;

interface Structure {
  readonly opcode: number;
  readonly label: Label | undefined;
  readonly body: Code;
}

/** Bytes, nested freely. A label stands for its nesting depth, and may not be used again inside its structure. */
export type Code = number | Label | Structure | Uint8Array | readonly Code[];

/** An expression; a number is a constant. */
export type WasmValue = number | readonly Code[];

const I32 = 0x7f;
const NO_RESULT = 0x40;
const ELSE = 0x05;
const END = 0x0b;

function unsignedLeb(value: number): Code {
  if (value < 0x80) return value;
  const bytes: number[] = [];
  for (; value >= 0x80; value >>>= 7) bytes.push((value & 0x7f) | 0x80);
  bytes.push(value);
  return bytes;
}

function signedLeb(value: number): Code {
  if (value >= -0x40 && value < 0x40) return value & 0x7f;
  const bytes: number[] = [];
  for (; value < -0x40 || value >= 0x40; value >>= 7) bytes.push((value & 0x7f) | 0x80);
  bytes.push(value & 0x7f);
  return bytes;
}

export function code(value: WasmValue): readonly Code[] {
  return typeof value === 'number' ? [0x41, signedLeb(value | 0)] : value;
}

/** `fold` computes it for constants; a right operand equal to `identity` changes nothing. */
function binary(opcode: number, fold?: (a: number, b: number) => number, identity?: number) {
  return (a: WasmValue, b: WasmValue): WasmValue => {
    if (b === identity) return a;
    return fold && typeof a === 'number' && typeof b === 'number' ? fold(a, b) | 0 : [code(a), code(b), opcode];
  };
}

const unary =
  (opcode: number) =>
  (a: WasmValue): WasmValue => [code(a), opcode];

export const eqz = unary(0x45);
export const eq = binary(0x46, (a, b) => Number(a === b));
export const ne = binary(0x47, (a, b) => Number(a !== b));
export const lt_s = binary(0x48);
export const lt_u = binary(0x49);
export const gt_u = binary(0x4b);
export const le_s = binary(0x4c);
export const ge_u = binary(0x4f);
export const clz = unary(0x67);
export const ctz = unary(0x68);
export const popcnt = unary(0x69);
export const add = binary(0x6a, (a, b) => a + b, 0);
export const sub = binary(0x6b, (a, b) => a - b, 0);
export const mul = binary(0x6c, Math.imul, 1);
export const div_s = binary(0x6d);
export const div_u = binary(0x6e);
export const rem_u = binary(0x70);
export const and = binary(0x71, (a, b) => a & b, -1);
export const or = binary(0x72, (a, b) => a | b, 0);
export const xor = binary(0x73, (a, b) => a ^ b, 0);
export const shl = binary(0x74, (a, b) => a << b, 0);
export const shr_s = binary(0x75, (a, b) => a >> b, 0);
export const shr_u = binary(0x76, (a, b) => a >>> b, 0);
export const rotl = binary(0x77);
export const rotr = binary(0x78);
export const not = (a: WasmValue) => xor(a, -1);
export const select = (condition: WasmValue, then: WasmValue, otherwise: WasmValue): WasmValue => [
  code(then),
  code(otherwise),
  code(condition),
  0x1b,
];

export const getLocal = (local: number): readonly Code[] => [0x20, unsignedLeb(local)];
export const setLocal = (local: number, value: WasmValue): Code => [code(value), 0x21, unsignedLeb(local)];

const LOADS: Record<number, number> = { 1: 0x2d, 2: 0x2f, 4: 0x28 };
const STORES: Record<number, number> = { 1: 0x3a, 2: 0x3b, 4: 0x36 };
const ANY_ALIGNMENT = 0;

export function load(size: number, address: WasmValue, offset = 0): WasmValue {
  return [code(address), LOADS[size], ANY_ALIGNMENT, unsignedLeb(offset)];
}

export function store(size: number, address: WasmValue, value: WasmValue, offset = 0): Code {
  return [code(address), code(value), STORES[size], ANY_ALIGNMENT, unsignedLeb(offset)];
}

/** A branch to a block's label goes to its end; one to a loop's label, to its start. */
export const block = (label: Label, body: Code): Code => ({ opcode: 0x02, label, body });
export const loop = (label: Label, body: Code): Code => ({ opcode: 0x03, label, body });
export const branch = (label: Label): Code => [0x0c, label];

export function branchIf(condition: WasmValue, label: Label): Code {
  if (typeof condition === 'number') return condition ? branch(label) : [];
  return [condition, 0x0d, label];
}

export function when(condition: WasmValue, then: Code, otherwise?: Code): Code {
  if (typeof condition === 'number') return condition ? then : (otherwise ?? []);
  return [condition, { opcode: 0x04, label: undefined, body: otherwise ? [then, ELSE, otherwise] : then }];
}

export function branchTable(index: WasmValue, labels: readonly Label[]): Code {
  return [code(index), 0x0e, unsignedLeb(labels.length - 1), labels];
}

const isSequence = (part: Code): part is readonly Code[] => Array.isArray(part);

class ByteWriter {
  private bytes = new Uint8Array(4096);
  private length = 0;
  private depth = 0;
  /** Of the structures that are open. */
  private readonly depths = new Map<Label | undefined, number>();

  get written(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  write(part: Code): void {
    if (typeof part === 'number') this.writeByte(part);
    else if (isSequence(part)) {
      for (let i = 0; i < part.length; i++) {
        const item = part[i];
        if (typeof item === 'number') this.writeByte(item);
        else this.write(item);
      }
    } else if (typeof part === 'symbol') this.write(unsignedLeb(this.depth - this.depths.get(part)!));
    else if (part instanceof Uint8Array) this.writeBytes(part);
    else {
      this.writeByte(part.opcode);
      this.writeByte(NO_RESULT);
      this.depths.set(part.label, ++this.depth);
      this.write(part.body);
      this.depth--;
      this.writeByte(END);
    }
  }

  private writeByte(byte: number): void {
    if (this.length === this.bytes.length) this.makeRoom(1);
    this.bytes[this.length++] = byte;
  }

  private writeBytes(bytes: Uint8Array): void {
    this.makeRoom(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  private makeRoom(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = new Uint8Array(2 * (this.length + count));
    larger.set(this.bytes);
    this.bytes = larger;
  }
}

function flatten(root: Code): Uint8Array {
  const writer = new ByteWriter();
  writer.write(root);
  return writer.written;
}

function withLength(contents: Code): Code {
  const bytes = flatten(contents);
  return [unsignedLeb(bytes.length), bytes];
}

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { type: 1, import: 2, function: 3, export: 7, code: 10 };
const EMPTY_NAME = 0;
const ANY_SIZE = [0, 0];
const SHARED_OF_ANY_SIZE = [3, 0, unsignedLeb(0x10000)];
const MEMORY_IMPORT = [EMPTY_NAME, 1, 'm'.charCodeAt(0), 0x02, SHARED_OF_ANY_SIZE];
const TABLE_IMPORT = [EMPTY_NAME, 1, 'c'.charCodeAt(0), 0x01, 0x70, ANY_SIZE];
const CALLEE_TYPE = 1;
const FUNCTION_IMPORT = [EMPTY_NAME, 1, 'c'.charCodeAt(0), 0x00, CALLEE_TYPE];

export function callIndirect(slot: WasmValue, parameters: readonly WasmValue[]): WasmValue {
  return [parameters.map(code), code(slot), 0x11, CALLEE_TYPE, 0];
}

/** Calls the imported function. */
export function callImport(parameters: readonly WasmValue[]): WasmValue {
  return [parameters.map(code), 0x10, 0];
}

export const drop = (value: WasmValue): Code => [code(value), 0x1a];

export type WasmFunction = (...parameters: number[]) => number;

/** A function on the memory whose parameters, locals and result are all 32-bit integers. */
export interface FunctionDefinition {
  readonly parameters: number;
  readonly locals: number;
  readonly body: Code;
  /** What it calls, if anything: the functions in a table, or one function. */
  readonly callee?: { readonly kind: 'table' | 'function'; readonly parameters: number } | undefined;
}

export function compileModule({ parameters, locals, body, callee }: FunctionDefinition): WebAssembly.Module {
  const section = (id: number, ...entries: Code[]): Code => [id, withLength([entries.length, entries])];
  const type = (count: number): Code => [0x60, count, new Array<number>(count).fill(I32), 1, I32];
  const importsFunction = callee?.kind === 'function';
  const bytes = flatten([
    HEADER,
    section(SECTION.type, type(parameters), type(callee?.parameters ?? 0)),
    section(SECTION.import, MEMORY_IMPORT, ...(callee ? [importsFunction ? FUNCTION_IMPORT : TABLE_IMPORT] : [])),
    section(SECTION.function, 0),
    // Imported functions are numbered first.
    section(SECTION.export, [EMPTY_NAME, 0x00, Number(importsFunction)]),
    section(SECTION.code, withLength([1, unsignedLeb(locals), I32, body, END])),
  ]);
  return new WebAssembly.Module(new Uint8Array(bytes));
}

export function instantiate(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  callee?: WebAssembly.Table | WasmFunction,
): WasmFunction {
  const { exports } = new WebAssembly.Instance(module, { '': { m: memory, c: callee ?? 0 } });
  return exports[''] as WasmFunction;
}
