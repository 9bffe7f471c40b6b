import { addressH } from '../../../base/hex';
import { parseInteger } from '../../../base/numbers';
import { splitLines } from '../../../base/text';
import type { LineRecord } from '../../object/program';

// The listing of a dump is its disassembly under a header. Every line with bytes ends in its address.

export const LISTING_ENDING = '.listing.asm';

/** `inputs` and `body` are checksums: of what it was made from, and of the text below the header. */
export interface ListingHeader {
  /** The image, from the listing's folder. */
  readonly program: string;
  /** Of a raw binary that is not a dump. */
  readonly address?: number;
  readonly inputs: string;
  readonly body: string;
}

const HEADER = /^; tlcs900 listing 1 of (".*")(?: at (\w+H))? \((\w+) (\w+)\)\r?\n/;
const ADDRESS_COMMENT = /\t; ([\dA-F]{6,7})(?: stored ([\dA-F]{6,7}))?(?: {2}(.*))?$/;

export function formatListingHeader({ program, address, inputs, body }: ListingHeader): string {
  const at = address === undefined ? '' : ` at ${addressH(address)}`;
  return `; tlcs900 listing 1 of ${JSON.stringify(program)}${at} (${inputs} ${body})\n`;
}

export function splitListing(text: string): { header: ListingHeader; body: string } | undefined {
  const match = HEADER.exec(text);
  if (!match) return undefined;
  try {
    const [, name, at = '', inputs, body] = match;
    const header = { program: String(JSON.parse(name)), address: parseInteger(at), inputs, body };
    return { header, body: text.slice(match[0].length) };
  } catch {
    return undefined;
  }
}

export interface ListedLine {
  readonly address: number;
  readonly storedAt?: number;
  /** Of an instruction. */
  readonly length?: number;
}

/** Undefined for a line with no bytes. */
export function readListedLine(text: string): ListedLine | undefined {
  const match = ADDRESS_COMMENT.exec(text);
  if (!match) return undefined;
  const [, address, stored, remark] = match;
  // An instruction shows its bytes in the comment, or as `db` with its text in the comment.
  const bytes = text.startsWith('\tdb\t') ? text.slice(0, match.index).split(',') : remark?.split(' ');
  return {
    address: parseInt(address, 16),
    ...(stored && { storedAt: parseInt(stored, 16) }),
    ...(remark && { length: bytes.length }),
  };
}

/** The listing's instructions, as the lines of a program. */
export function listedInstructions(text: string, file: string): LineRecord[] {
  const records: LineRecord[] = [];
  splitLines(text).forEach((line, index) => {
    const listed = readListedLine(line);
    if (listed?.length) records.push({ ...listed, length: listed.length, file, line: index + 1, kind: 'code' });
  });
  return records;
}
