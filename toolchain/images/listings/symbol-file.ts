import { InputError } from '../../../base/diagnostics';
import type { FileSystem } from '../../../base/files';
import { hexDigits } from '../../../base/hex';
import { parseInteger } from '../../../base/numbers';
import { splitLines, textIfReadable } from '../../../base/text';
import { registerNamed } from '../../../chip/isa/registers';
import { ADDRESS_SPACE, IMAGE_SPACE, SFR_END } from '../../../chip/memory-map';
import { sfrNamed } from '../../../chip/sfr/table';
import type { Image, ProgramSymbol } from '../../object/program';
import { segmentAt } from '../../object/segments';
import { checkSize, type DebugInfo, type Hint } from '../formats/debug-info';

// A symbol file is plain assembly, so that a source can include it. All else that it says is in comments.

const VERSION = 1;
export const SYMBOL_FILE_HEADER = `; tlcs900 symbols ${VERSION}`;
export const SYMBOL_NAME = /^[A-Za-z_.][\w.]*$/;

const HEADER = /^;\s*tlcs900 symbols (\d+)/;
const NUMBER = String.raw`(?:\$|\d)\w*`;
const DEFINITION = /^([^\s:;=]+)(?::?\s+\.?equ\s+|:?\s*=\s*)([^\s;]+)\s*(?:;\s*(.*))?$/i;
const KIND = new RegExp(String.raw`^(code|data|constant)\b(?:\s+(${NUMBER}))?`, 'i');
const HINT_WORDS = new RegExp(String.raw`^(code|data)\s+(${NUMBER})(?:\s+(${NUMBER}))?`, 'i');
const STORED = new RegExp(String.raw`\bstored\s+(${NUMBER})`, 'i');

/** What one line says. A hint has no name. */
export interface SymbolLine {
  readonly name?: string;
  readonly address: number;
  readonly kind?: ProgramSymbol['kind'];
  /** Of data, in bytes. */
  readonly length?: number;
  readonly storedAt?: number;
}

function parseLine(text: string, fail: (message: string) => never): SymbolLine | undefined {
  const number = (digits: string) =>
    (digits.startsWith('-') ? -parseInteger(digits.slice(1))! : parseInteger(digits)) ?? NaN;
  const below = (limit: number, digits: string | undefined) => {
    if (digits === undefined) return undefined;
    return number(digits) < limit ? number(digits) : fail(`"${digits}" is not a number below ${hexDigits(limit)}H`);
  };
  const storedIn = (comment: string) => below(IMAGE_SPACE, STORED.exec(comment)?.[1]);
  const hint = text.startsWith(';') && HINT_WORDS.exec(text.slice(1).trim());
  if (hint) {
    const kind = hint[1].toLowerCase() as Hint['kind'];
    return {
      kind,
      address: below(IMAGE_SPACE, hint[2])!,
      length: below(IMAGE_SPACE, hint[3]),
      storedAt: storedIn(text),
    };
  }
  if (text === '' || text.startsWith(';')) return undefined;
  const [, name, value, comment = ''] = DEFINITION.exec(text) ?? fail('expected "name equ address"');
  const address = number(value);
  if (Number.isNaN(address)) fail(`"${value}" is not a number such as 0FF0146h`);
  const [, kind, length] = KIND.exec(comment) ?? [];
  if (!kind) return { name, address, storedAt: storedIn(comment) };
  return {
    name,
    address,
    kind: kind.toLowerCase() as ProgramSymbol['kind'],
    length: below(IMAGE_SPACE, length),
    storedAt: storedIn(comment),
  };
}

/** With an entry for each line of the text. */
function parse(lines: readonly string[], file: string): (SymbolLine | undefined)[] {
  return lines.map((text, index) => {
    const fail = (message: string): never => {
      throw new InputError(message, { file, line: index + 1 });
    };
    checkSize(index, fail);
    const version = Number(HEADER.exec(text)?.[1] ?? VERSION);
    if (version > VERSION) fail(`this symbol file has version ${version}: update tlcs900 to read it`);
    return parseLine(text.trim(), fail);
  });
}

/** A name with no hint is a routine inside the image, and a variable elsewhere. */
function kindOf({ kind, address, storedAt }: SymbolLine, image: Image): ProgramSymbol['kind'] {
  if (address < 0 || address >= IMAGE_SPACE) return 'constant';
  if (kind) return kind;
  if (segmentAt(image, storedAt ?? address)) return 'code';
  return address < SFR_END || address >= ADDRESS_SPACE ? 'constant' : 'data';
}

/** By its ending, or by its first line that is no comment. */
export function isSymbolFile(file: string, files: FileSystem): boolean {
  if (/\.sym$/i.test(file)) return true;
  const first = /^[ \t]*([^;\s].*)$/m.exec(textIfReadable(file, files) ?? '')?.[1];
  return first !== undefined && DEFINITION.test(first.trim());
}

/** `image` is what the CPU can see of the program. */
export function readSymbolFile(text: string, file: string, image: Image): DebugInfo {
  const symbols: ProgramSymbol[] = [];
  const hints: Hint[] = [];
  parse(splitLines(text), file).forEach((entry, index) => {
    if (!entry) return;
    const { name, address, kind, length, storedAt } = entry;
    if (kind === 'code' || kind === 'data') hints.push({ kind, address, length, storedAt });
    if (name === undefined) return;
    const size = kind === 'data' && length ? sizeFields(length) : {};
    const definedAt = { file, line: index + 1 };
    const local = name.lastIndexOf('.') > 0 ? { local: true } : {};
    const stored = storedAt === undefined ? {} : { storedAt };
    symbols.push({ name, value: address, kind: kindOf(entry, image), ...size, ...local, ...stored, definedAt });
  });
  return { symbols, hints, lines: [] };
}

function sizeFields(length: number) {
  return length === 2 || length === 4 ? { elementSize: length, count: 1 } : { elementSize: 1, count: length };
}

const numberText = (value: number) => `${value < 0 ? '-' : ''}${hexDigits(Math.abs(value)).replace(/^[A-F]/, '0$&')}h`;

export function formatSymbolLine({ name, address, kind, length, storedAt }: SymbolLine): string {
  const words = [
    kind,
    name === undefined ? numberText(address) : undefined,
    kind === 'data' ? length : undefined,
    storedAt === undefined || storedAt === address ? undefined : `stored ${numberText(storedAt)}`,
  ].filter((word) => word !== undefined);
  const comment = words.length > 0 ? `; ${words.join(' ')}` : '';
  return name === undefined ? comment : `${name}\tequ\t${numberText(address)}\t${comment}`.trimEnd();
}

const keyOf = ({ address, storedAt = address }: SymbolLine) => `${address} ${storedAt}`;

/** The lines of a file that may be new, and a way to join them as they were. */
function editable(text: string) {
  const lines = text.trim() === '' ? [SYMBOL_FILE_HEADER] : splitLines(text.trimEnd());
  const end = text.includes('\r\n') ? '\r\n' : '\n';
  return { lines, joined: () => lines.join(end) + end };
}

/** A symbol file's text with those hints added that it lacks. */
export function withHints(text: string, hints: readonly Hint[], file: string): string {
  const { lines, joined } = editable(text);
  const known = new Set(parse(lines, file).flatMap((entry) => (entry ? `${entry.kind} ${keyOf(entry)}` : [])));
  for (const hint of hints) if (!known.has(`${hint.kind} ${keyOf(hint)}`)) lines.push(formatSymbolLine(hint));
  return joined();
}

/** A symbol file's text with a name or a hint for an address. One that it has is replaced, and its remark stays. */
export function withEntry(text: string, entry: SymbolLine, file: string): string {
  const { name } = entry;
  if (name !== undefined && !SYMBOL_NAME.test(name)) {
    throw new InputError('a name has letters, digits and underscores, and does not start with a digit');
  }
  if (name !== undefined && (registerNamed(name) ?? sfrNamed(name))) {
    throw new InputError(`${name} is the name of a register`);
  }
  const { lines, joined } = editable(text);
  const entries = parse(lines, file);
  const index = entries.findIndex((other) => other && other.kind !== 'constant' && keyOf(other) === keyOf(entry));
  const rival = entries.find((other, at) => at !== index && name && other?.name?.toLowerCase() === name.toLowerCase());
  if (rival) throw new InputError(`${rival.name} is already the name of ${numberText(rival.address)}`, { file });
  const old = entries[index];
  if (!old) {
    lines.push(formatSymbolLine(entry));
  } else {
    const comment = lines[index].replace(/^[^;]*;?\s*/, '');
    const remark = comment
      .replace(old.name ? KIND : HINT_WORDS, '')
      .replace(STORED, '')
      .replace(/^[\s;]+/, '');
    const { kind, length } = entry.kind ? entry : old;
    const line = formatSymbolLine({ ...entry, name: name ?? old.name, kind, length });
    lines[index] = remark ? `${line} ; ${remark}` : line;
  }
  return joined();
}
