import { hexDigits } from '../../base/hex';
import { parseInteger } from '../../base/numbers';
import { suggestion } from '../../base/suggest';
import type { Input } from '../../emulator/core/io';
import { fromText, toText } from '../../host/encodings';

/** A comment is not what its word needs. */
export class DirectiveError extends Error {}

export const MAX_SECONDS = 24 * 3600;

const SECONDS_IN: Record<string, number> = { us: 1e-6, µs: 1e-6, ms: 1e-3, s: 1 };
const ESCAPES: Partial<Record<string, string>> = {
  n: '\n',
  r: '\r',
  t: '\t',
  e: '\x1b',
  0: '\0',
  '\\': '\\',
  '"': '"',
};
const STRING = /"(?:\\.|[^"\\])*"/.source;

/** The time at the start of a text, such as `20 ms`, and the rest; undefined if there is none. */
export function takeTime(text: string): { seconds: number; rest: string } | undefined {
  const match = /^(\d+(?:\.\d+)?)\s*(us|µs|ms|s)(?:\s+|$)/i.exec(text);
  if (!match) return undefined;
  const seconds = Number(match[1]) * SECONDS_IN[match[2].toLowerCase()];
  if (!(seconds > 0 && seconds <= MAX_SECONDS)) throw new DirectiveError('a time is more than 0, and at most a day');
  return { seconds, rest: text.slice(match[0].length) };
}

/** The bytes of a string in double quotes, one character each. Other characters than ASCII are in UTF-8. */
export function byteString(written: string): string {
  if (!new RegExp(`^${STRING}$`).test(written)) throw new DirectiveError('expected text in double quotes');
  return toText(fromText(written.slice(1, -1), 'utf8'), 'latin1').replace(
    /\\(?:x([\da-f]{2})|([^]))/gi,
    (escape, hex: string | undefined, letter: string) => {
      const byte = hex === undefined ? ESCAPES[letter] : String.fromCharCode(parseInt(hex, 16));
      if (byte === undefined) throw new DirectiveError(`${escape} is not one of \\n \\r \\t \\e \\0 \\\\ \\" \\xHH`);
      return byte;
    },
  );
}

/** The other way round, in ASCII. */
export function quotedBytes(bytes: string): string {
  const escaped = bytes.replace(/[^ -~]|["\\]/g, (byte) => {
    const letter = Object.keys(ESCAPES).find((key) => ESCAPES[key] === byte);
    return `\\${letter ?? `x${hexDigits(byte.charCodeAt(0))}`}`;
  });
  return `"${escaped}"`;
}

/** The properties that may be given without their names, in order. */
const POSITIONS = new Map([
  ['uart', ['bytes']],
  ['key', ['key']],
  ['switch', ['name']],
  ['pin', ['pin', 'level']],
  ['analogue', ['channel', 'volts']],
  ['touch', ['x', 'y']],
  ['part', ['name', 'input', 'value']],
]);
const FLAGS = new Map([
  ['down', { down: true }],
  ['up', { down: false }],
  ['on', { on: true }],
  ['off', { on: false }],
]);
const NAMING_PROPERTIES = ['key', 'name', 'input'];

function valueOf(property: string, written: string): unknown {
  if (property === 'bytes') return [...fromText(byteString(written), 'latin1')];
  if (written.startsWith('"')) return toText(fromText(byteString(written), 'latin1'), 'utf8');
  if (NAMING_PROPERTIES.includes(property)) return written;
  if (property === 'value' && FLAGS.has(written)) return written === 'on' || written === 'down';
  if (written === 'true' || written === 'false') return written === 'true';
  return /^-?\d+(\.\d+)?$/.test(written) ? Number(written) : (parseInteger(written) ?? written);
}

/** `key 5 down`, `uart "hi" baud=300`. The board checks the rest. */
export function parseInput(text: string): Input {
  const [kind, ...words] = text.match(new RegExp(`(?:\\w+=)?${STRING}|[^\\s,]+`, 'g')) ?? [];
  if (kind === undefined) throw new DirectiveError(`expected a kind of input: ${[...POSITIONS.keys()].join(', ')}`);
  const positions = [...(POSITIONS.get(kind) ?? [])];
  const input: Record<string, unknown> = kind === 'uart' ? { whenReady: true } : {};
  for (const word of words) {
    const [, named, value = word] = /^(\w+)=(.+)$/.exec(word) ?? [];
    const property = named ?? (FLAGS.has(word) && kind !== 'part' ? undefined : positions.shift());
    if (property !== undefined) input[property] = valueOf(property, value);
    else if (FLAGS.has(word)) Object.assign(input, FLAGS.get(word));
    else if (POSITIONS.has(kind)) throw new DirectiveError(`'${word}' is not expected in a ${kind} input`);
    else throw new DirectiveError(`write NAME=VALUE after '${kind}'${suggestion(kind, POSITIONS.keys())}`);
  }
  return { ...input, kind };
}
