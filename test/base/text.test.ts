import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeText, encodeText, readText, splitLines } from '../../base/text';
import { memoryFiles } from '../support/memory-files';
import { scaled, seedOr } from '../support/seed';

const raw = (text: string) => new Uint8Array(Buffer.from(text, 'latin1'));
const SOURCE = '\tdb "é日本" ; ok\r\n';
const little = Buffer.from(SOURCE, 'utf16le');
const big = Buffer.from(little).swap16();

describe('decodeText', () => {
  it.each([
    ['utf-8', [], Buffer.from(SOURCE)],
    ['utf-8', [0xef, 0xbb, 0xbf], Buffer.from(SOURCE)],
    ['utf-16le', [0xff, 0xfe], little],
    ['utf-16le', [], little],
    ['utf-16be', [0xfe, 0xff], big],
    ['utf-16be', [], big],
  ])('reads %s with the mark %j', (encoding, mark, body) => {
    expect(decodeText(Uint8Array.from([...mark, ...body]))).toEqual({ text: SOURCE, encoding });
  });

  it.each([
    ['shift_jis', '; \x95\x5c\n', '; 表\n'],
    ['shift_jis', '; \x93\xfa\x96\x7b', '; 日本'],
    ['euc-jp', '; \xc6\xfc\xcb\xdc', '; 日本'],
    ['latin1', '; Gr\xf6\xdfe', '; Größe'],
    ['latin1', 'db "caf\xe9\\n"', 'db "café\\n"'],
    ['latin1', 'db "caf\x82\\n"', 'db "caf\x82\\n"'],
  ])('recognises %s in %j', (encoding, bytes, text) => {
    expect(decodeText(raw(bytes))).toEqual({ text, encoding });
  });

  it('keeps a Shift-JIS character that has two codes, and still hides a second byte of 5CH', () => {
    const bytes = raw('db "\x87\x90\x81\xe0" ; \xed\x5c\x95\x5c');
    const { text, encoding } = decodeText(bytes);
    expect(text).not.toContain('\\');
    expect(encodeText(text, encoding)).toEqual(bytes);
  });

  it.each([
    ['nop\r\n\x1a', 'nop\r\n'],
    ['nop\x1a\x1a\0\0', 'nop'],
    ['nop\n\x1a\nret\n', 'nop\n\nret\n'],
    ['db "\x1a"\n', 'db "\x1a"\n'],
  ])('handles Ctrl-Z in %j', (bytes, text) => {
    expect(decodeText(raw(bytes)).text).toBe(text);
  });
});

it('makes no guess about a file that is larger than any source', () => {
  const { text, encoding } = decodeText(Buffer.alloc(2 ** 25 + 4, '93fa967b', 'hex'));
  expect([encoding, text.slice(0, 4)]).toEqual(['latin1', '\x93\xfa\x96\x7b']);
});

describe('encodeText', () => {
  it('gives back the bytes of a string, whatever the guess', () => {
    const byte = fc.oneof(fc.integer({ min: 0x80, max: 0xff }), fc.integer({ min: 0x40, max: 0x7e }));
    const property = fc.property(fc.array(byte, { maxLength: 8 }), (bytes) => {
      const { text, encoding } = decodeText(Uint8Array.from([...raw('db "'), ...bytes, 0x22]));
      expect([...encodeText(text.slice(4, -1), encoding)]).toEqual(bytes);
    });
    fc.assert(property, { seed: seedOr(1), numRuns: scaled(3000) });
  });

  it('gives UTF-8 for a UTF-16 file', () => {
    expect([...encodeText('é', 'utf-16le')]).toEqual([0xc3, 0xa9]);
  });
});

describe('readText', () => {
  const disk = memoryFiles({ '/a.asm': raw('db "\xe9"\r\ndb "\xe8"\r\n') });

  it("prefers the editor's text, with the encoding of the disk", () => {
    expect(readText('/a.asm', { ...disk, openText: () => 'db "ü"' })).toEqual({ text: 'db "ü"', encoding: 'latin1' });
  });

  it('restores what an editor lost by opening a legacy file as UTF-8', () => {
    const openText = () => 'nop\ndb "\ufffd"\ndb "\ufffd"';
    expect(readText('/a.asm', { ...disk, openText })?.text).toBe('nop\ndb "é"\ndb "è"');
  });
});

it('splits lines at LF, CRLF and lone CR', () => {
  expect(splitLines('a\nb\r\nc\rd\n\re')).toEqual(['a', 'b', 'c', 'd', '', 'e']);
});
