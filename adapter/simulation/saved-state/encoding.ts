import { fromText, gunzip, gzip, toText } from '../../../host/encodings';
import { migrate, STATE_VERSION } from './migrations';

const MAX_STATE_MEGABYTES = 256;

/** The file is this line, then gzip, whose CRC covers the JSON in it. */
const HEADER = /^tlcs900 state (\d{1,6})\n/;
const MAX_NESTING = 32;
const ARRAYS = { Uint8Array, Int8Array, Uint16Array, Int16Array, Uint32Array, Int32Array, Float32Array, Float64Array };

/** What is wrong with the file. */
export class DamagedState extends Error {}

const headerOf = (bytes: Uint8Array) => HEADER.exec(toText(bytes.subarray(0, 32), 'latin1'));

/** What JSON cannot hold becomes `{ $: kind, value }`. */
function tagged(_key: string, value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) return { $: 'Number', value: String(value) };
  if (value instanceof Map) return { $: 'Map', value: [...value] };
  if (!ArrayBuffer.isView(value)) return value;
  return { $: value.constructor.name, value: toText(value, 'base64') };
}

function untagged(json: unknown, nesting = 0): unknown {
  if (typeof json !== 'object' || json === null) return json;
  if (nesting > MAX_NESTING) throw new DamagedState('its values are nested too deeply');
  const inner = (item: unknown) => untagged(item, nesting + 1);
  if (Array.isArray(json)) return json.map(inner);
  const { $: kind, value } = json as { $?: unknown; value?: unknown };
  if (kind === undefined) return Object.fromEntries(Object.entries(json).map(([key, item]) => [key, inner(item)]));
  if (kind === 'Number') return Number(value);
  if (kind === 'Map') return new Map(inner(value) as [unknown, unknown][]);
  const type = Object.entries(ARRAYS).find(([name]) => name === kind)?.[1];
  if (!type || typeof value !== 'string') throw new DamagedState('it holds an unknown kind of value');
  return new type(fromText(value, 'base64').buffer);
}

export function isSavedState(bytes: Uint8Array): boolean {
  return headerOf(bytes) !== null;
}

export function encodeState(contents: object): Uint8Array {
  const header = fromText(`tlcs900 state ${STATE_VERSION}\n`, 'latin1');
  const body = gzip(JSON.stringify(contents, tagged));
  const file = new Uint8Array(header.length + body.length);
  file.set(header);
  file.set(body, header.length);
  return file;
}

/** The contents, upgraded to the present version. */
export function decodeState(bytes: Uint8Array): unknown {
  const [header, version] = headerOf(bytes) ?? [''];
  if (!(Number(version) >= 1 && Number(version) <= STATE_VERSION)) {
    throw new DamagedState(`it has version ${version}, and this tlcs900 reads version ${STATE_VERSION}`);
  }
  try {
    const json = gunzip(bytes.subarray(header.length), MAX_STATE_MEGABYTES * 2 ** 20);
    if (!json) throw new DamagedState(`it unpacks to over the limit of ${MAX_STATE_MEGABYTES} MB`);
    return migrate(untagged(JSON.parse(toText(json, 'utf8'))), Number(version));
  } catch (error) {
    throw error instanceof DamagedState ? error : new DamagedState('it is cut off or damaged');
  }
}
