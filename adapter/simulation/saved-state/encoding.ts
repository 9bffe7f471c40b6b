import { InputError } from '../../../base/diagnostics';
import { fromText, gunzip, gzip, toText } from '../../../host/encodings';
import { isRecord, migrate, STATE_VERSION } from './migrations';

/** Packed or unpacked, and for writing as for reading. */
export const MAX_STATE_MEGABYTES = 2000;
const MAX_BYTES = MAX_STATE_MEGABYTES * 2 ** 20;

/** The file is this line, then gzip of: JSON, a zero byte, and the bytes of the typed arrays. */
const HEADER = /^tlcs900 state (\d{1,6})\n/;
const MAX_NESTING = 256;
const ARRAYS = { Uint8Array, Int8Array, Uint16Array, Int16Array, Uint32Array, Int32Array, Float32Array, Float64Array };

/** What is wrong with the file. */
export class DamagedState extends Error {}

const headerOf = (bytes: Uint8Array) => HEADER.exec(toText(bytes.subarray(0, 32), 'latin1'));

/** Gathers the bytes of typed arrays, which as text would soon pass the longest string that there can be. */
class Writer {
  readonly arrays: Uint8Array[] = [];
  byteLength = 0;

  /** What JSON cannot hold becomes `{ $: kind, value }`. */
  readonly tagged = (_key: string, value: unknown): unknown => {
    if (typeof value === 'number' && !Number.isFinite(value)) return { $: 'Number', value: String(value) };
    if (typeof value === 'bigint') return { $: 'BigInt', value: String(value) };
    if (value instanceof Map) return { $: 'Map', value: [...value] };
    if (value instanceof Set) return { $: 'Set', value: [...value] };
    if (isRecord(value) && '$' in value) return { $: 'Object', value: Object.entries(value) };
    if (!ArrayBuffer.isView(value)) return value;
    const start = this.byteLength;
    this.arrays.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    this.byteLength += value.byteLength;
    return { $: value.constructor.name, value: [start, this.byteLength] };
  };
}

class Reader {
  private bytesLeft: number;

  constructor(private readonly arrays: Uint8Array) {
    this.bytesLeft = arrays.length;
  }

  untagged(json: unknown, nesting = 0): unknown {
    if (typeof json !== 'object' || json === null) return json;
    if (nesting > MAX_NESTING) throw new DamagedState('its values are nested too deeply');
    const inner = (item: unknown) => this.untagged(item, nesting + 1);
    if (Array.isArray(json)) return json.map(inner);
    const { $: kind, value } = json as { $?: unknown; value?: unknown };
    if (kind === undefined) return Object.fromEntries(Object.entries(json).map(([key, item]) => [key, inner(item)]));
    if (kind === 'Number') return Number(value);
    if (kind === 'BigInt') return BigInt(value as string);
    if (kind === 'Map') return new Map(inner(value) as [unknown, unknown][]);
    if (kind === 'Set') return new Set(inner(value) as unknown[]);
    if (kind === 'Object') return Object.fromEntries(inner(value) as [string, unknown][]);
    const type = Object.entries(ARRAYS).find(([name]) => name === kind)?.[1];
    if (!type) throw new DamagedState('it holds an unknown kind of value');
    return new type(this.bytesOf(value).buffer);
  }

  /** A start and an end; in version 1, base64. */
  private bytesOf(value: unknown): Uint8Array<ArrayBuffer> {
    if (typeof value === 'string') return fromText(value, 'base64');
    const [start, end] = value as [number, number];
    const bytes = this.arrays.subarray(start, end);
    this.bytesLeft -= bytes.length;
    if (bytes.length !== end - start || this.bytesLeft < 0) throw new DamagedState('it is cut off or damaged');
    return new Uint8Array(bytes);
  }
}

export function isSavedState(bytes: Uint8Array): boolean {
  return headerOf(bytes) !== null;
}

/** Throws `InputError` rather than give a file that could not be opened. */
export function encodeState(contents: object): Uint8Array {
  const header = fromText(`tlcs900 state ${STATE_VERSION}\n`, 'latin1');
  const writer = new Writer();
  const json = fromText(`${JSON.stringify(contents, writer.tagged)}\0`, 'utf8');
  const body = json.length + writer.byteLength <= MAX_BYTES ? gzip([json, ...writer.arrays]) : undefined;
  if (!body || header.length + body.length > MAX_BYTES)
    throw new InputError(`the state is not saved: it is over the limit of ${MAX_STATE_MEGABYTES} MB`);
  const file = new Uint8Array(header.length + body.length);
  file.set(header);
  file.set(body, header.length);
  return file;
}

/** The contents, upgraded to the present version. */
export function decodeState(bytes: Uint8Array): unknown {
  const [header, version] = headerOf(bytes) ?? [''];
  if (!(Number(version) >= 1 && Number(version) <= STATE_VERSION)) {
    throw new DamagedState(`it has version ${version}, and this tlcs900 reads versions up to ${STATE_VERSION}`);
  }
  try {
    const body = gunzip(bytes.subarray(header.length), MAX_BYTES);
    if (!body) throw new DamagedState(`it unpacks to over the limit of ${MAX_STATE_MEGABYTES} MB`);
    const zero = body.indexOf(0);
    const end = zero < 0 ? body.length : zero;
    const json: unknown = JSON.parse(toText(body.subarray(0, end), 'utf8'));
    return migrate(new Reader(body.subarray(end + 1)).untagged(json), Number(version));
  } catch (error) {
    throw error instanceof DamagedState ? error : new DamagedState('it is cut off or damaged');
  }
}
