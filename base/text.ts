import iconv from 'iconv-lite';
import { startsWith } from './bytes';
import { addTo } from './collections';
import { InputError } from './diagnostics';
import type { FileSystem } from './files';

export type TextEncoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'shift_jis' | 'euc-jp' | 'latin1';

export interface DecodedText {
  readonly text: string;
  readonly encoding: TextEncoding;
}

const NON_ASCII = /[\u0080-\uffff]/;
// Western text can pass for Japanese, but its odd characters then stand alone and inside words.
const JAPANESE_LOOKING = /[\u0080-\uffff]{2}|(?<![A-Za-z])[\u0080-\uffff](?![A-Za-z])/;
const NEVER_IN_EUC = /[\x80-\x8d\x90-\xa0\xff]/;
// Kana and the common kanji start with these, where Latin-1 has no letters.
const USUAL_IN_SHIFT_JIS = /[\x81-\x9f]/;
// Shift-JIS has two codes for some characters. The rarer one is kept as two lone surrogates, one for each byte.
const RAW_BYTE = 0xdc00;
const RAW_BYTES = /([\udc00-\udcff]+)/;
/** A guess takes a dozen times the file's size in memory. No source may be larger. */
const MAX_BYTES_GUESSED = 32 * 2 ** 20;
const UNITS_SAMPLED = 4096;
const UTF8 = new TextDecoder();
const CTRL_Z = '\x1a';

/** With no byte-order mark, it shows in the zero bytes of ASCII characters. */
function utf16Order(bytes: Uint8Array): TextEncoding | undefined {
  if (startsWith(bytes, [0xff, 0xfe])) return 'utf-16le';
  if (startsWith(bytes, [0xfe, 0xff])) return 'utf-16be';
  const units = Math.min(bytes.length >> 1, UNITS_SAMPLED);
  let little = 0;
  let big = 0;
  for (let i = 0; i < units; i++) {
    if (bytes[2 * i] && !bytes[2 * i + 1]) little++;
    if (!bytes[2 * i] && bytes[2 * i + 1]) big++;
  }
  if (Math.abs(little - big) <= Math.max(1, units / 5)) return undefined;
  return little > big ? 'utf-16le' : 'utf-16be';
}

function decodeUtf8(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

const looksJapanese = (text: string) => !text.includes('\ufffd') && JAPANESE_LOOKING.test(text);

function comesBack(text: string, encoding: TextEncoding, bytes: Uint8Array): boolean {
  return iconv.encode(text, encoding).equals(bytes);
}

function decodeShiftJisExactly(latin1: string): string {
  const known = new Map<string, string>();
  return latin1.replace(/[\x81-\x9f\xe0-\xfc].|[\x80-\xff]/gs, (code) => {
    if (!known.has(code)) {
      const raw = iconv.encode(code, 'latin1');
      const character = iconv.decode(raw, 'shift_jis');
      const escaped = String.fromCharCode(...Array.from(raw, (byte) => RAW_BYTE + byte));
      known.set(code, comesBack(character, 'shift_jis', raw) ? character : escaped);
    }
    return known.get(code)!;
  });
}

function decodeLegacy(bytes: Uint8Array): DecodedText {
  const latin1 = iconv.decode(bytes, 'binary');
  if (bytes.length > MAX_BYTES_GUESSED) return { text: latin1, encoding: 'latin1' };
  if (!NEVER_IN_EUC.test(latin1)) {
    const text = iconv.decode(bytes, 'euc-jp');
    if (looksJapanese(text) && comesBack(text, 'euc-jp', bytes)) return { text, encoding: 'euc-jp' };
  }
  if (USUAL_IN_SHIFT_JIS.test(latin1)) {
    const text = iconv.decode(bytes, 'shift_jis');
    if (looksJapanese(text)) {
      return {
        text: comesBack(text, 'shift_jis', bytes) ? text : decodeShiftJisExactly(latin1),
        encoding: 'shift_jis',
      };
    }
  }
  return { text: latin1, encoding: 'latin1' };
}

function decodeAny(bytes: Uint8Array): DecodedText {
  const utf16 = utf16Order(bytes);
  if (utf16) return { text: iconv.decode(bytes, utf16), encoding: utf16 };
  const body = startsWith(bytes, [0xef, 0xbb, 0xbf]) ? bytes.subarray(3) : bytes;
  const text = decodeUtf8(body);
  return text === undefined ? decodeLegacy(body) : { text, encoding: 'utf-8' };
}

/** Drops the DOS end mark where it ends the file, with any padding, and where joining files left it at a line's start. */
function withoutEndMarks(text: string): string {
  if (!text.includes(CTRL_Z)) return text;
  let padding = text.length;
  while (padding > 0 && `${CTRL_Z}\0\r\n `.includes(text[padding - 1])) padding--;
  const mark = text.indexOf(CTRL_Z, padding);
  return (mark < 0 ? text : text.slice(0, mark)).replace(new RegExp(`^${CTRL_Z}+`, 'gm'), '');
}

/** Reads text as people save it. A legacy encoding is a guess, but always one that `encodeText` undoes exactly. */
export function decodeText(bytes: Uint8Array): DecodedText {
  const { text, encoding } = decodeAny(bytes);
  return { text: withoutEndMarks(text), encoding };
}

/** The bytes that a piece of decoded text has in its file; UTF-8 for a UTF-16 file. */
export function encodeText(text: string, encoding: TextEncoding): Uint8Array {
  if (encoding.startsWith('utf') || !NON_ASCII.test(text)) return new TextEncoder().encode(text);
  const parts = text
    .split(RAW_BYTES)
    .map((part, i) => (i % 2 ? Array.from(part, (raw) => raw.charCodeAt(0) - RAW_BYTE) : iconv.encode(part, encoding)));
  return Uint8Array.from(parts.flatMap((part) => [...part]));
}

/** The reverse of `encodeText`, for showing a string. */
export function decodeAs(bytes: Uint8Array, encoding: TextEncoding): string {
  return encoding.startsWith('utf') ? UTF8.decode(bytes) : iconv.decode(bytes, encoding);
}

/** Splits at LF, CRLF and lone CR, as the editor counts lines. */
export function splitLines(text: string): string[] {
  return text.split(text.includes('\r') ? /\r\n?|\n/ : '\n');
}

/**
 * An editor that opens a legacy file as UTF-8 shows U+FFFD in place of its characters. Lines that are unchanged since
 * the save get them back, so that strings assemble to the same bytes as from the disk.
 */
function restoreLostCharacters(openText: string, saved: Uint8Array, savedText: string): string {
  const savedLines = splitLines(savedText);
  const originals = new Map<string, string[]>();
  splitLines(withoutEndMarks(UTF8.decode(saved))).forEach((shown, i) => {
    if (shown.includes('\ufffd')) addTo(originals, shown, savedLines[i]);
  });
  return splitLines(openText)
    .map((line) => originals.get(line)?.shift() ?? line)
    .join('\n');
}

/** A file's text, from the editor if it is open there, with the encoding that it has on the disk. */
export function readText(path: string, files: FileSystem): DecodedText | undefined {
  const bytes = files.readFile(path);
  const saved = bytes && decodeText(bytes);
  const open = files.openText?.(path);
  if (open === undefined) return saved;
  const text = withoutEndMarks(open.replace(/^\ufeff/, ''));
  if (!saved || saved.encoding.startsWith('utf')) return { text, encoding: saved?.encoding ?? 'utf-8' };
  return { text: restoreLostCharacters(text, bytes, saved.text), encoding: saved.encoding };
}

/** For a search through many files: one that cannot be read has no text, and the build that needs it says why. */
export function textIfReadable(path: string, files: FileSystem): string | undefined {
  try {
    return readText(path, files)?.text;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export const ENCODING_NAMES: Record<TextEncoding, string> = {
  'utf-8': 'UTF-8',
  'utf-16le': 'UTF-16 LE',
  'utf-16be': 'UTF-16 BE',
  shift_jis: 'Shift JIS',
  'euc-jp': 'EUC-JP',
  latin1: 'ISO 8859-1',
};

/** An editor that has read a legacy file as UTF-8 shows U+FFFD, and would save that in place of its characters. */
export function isMisread(openText: string, { encoding }: DecodedText): boolean {
  return !encoding.startsWith('utf') && openText.includes('\ufffd');
}

/** Whether an editor that reads the file in its own encoding writes the same bytes back. */
export function survivesEditing({ text }: DecodedText): boolean {
  return !/[\udc00-\udcff]/u.test(text);
}
