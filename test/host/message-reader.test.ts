import fc from 'fast-check';
import { expect, it } from 'vitest';
import { MessageReader } from '../../host/message-reader';
import { scaled } from '../support/seed';

const BODY = '{"text":"µ"}';
const MESSAGE = { text: 'µ' };
const GOOD = `Content-Length: 13\r\n\r\n${BODY}`;

/** Messages as they are, and problems as `{ problem }`, for input that comes in pieces of a size and then ends. */
function read(input: string | Uint8Array, pieceBytes = Infinity) {
  const heard: unknown[] = [];
  const reader = new MessageReader({
    message: (message) => heard.push(message),
    problem: (problem) => heard.push({ problem }),
  });
  const bytes = Buffer.from(input);
  for (let at = 0; at < bytes.length; at += pieceBytes) reader.add(bytes.subarray(at, at + pieceBytes));
  reader.checkComplete();
  return heard;
}

it.each([
  ['in lower case', `content-length: 13\r\n\r\n${BODY}`],
  ['with other spacing', `CONTENT-LENGTH :13 \r\n\r\n${BODY}`],
  ['with bare line feeds', `Content-Length: 13\n\n${BODY}`],
  ['among others', `Content-Type: json\r\nContent-Length: 13\r\nX-Trace: 1\r\n\r\n${BODY}`],
  ['between empty lines', `\r\n${GOOD}\n`],
  ['after a byte-order mark', `\ufeff${GOOD}`],
])('understands a header %s', (_, input) => {
  for (const pieceBytes of [1, Infinity]) expect(read(input + input, pieceBytes)).toEqual([MESSAGE, MESSAGE]);
});

it.each([
  ['no header', `${BODY}\n${BODY}\n`, 'is not a header: each message needs "Content-Length: BYTES"'],
  ['no length', `Content-Type: json\r\n\r\n${BODY}`, 'has no Content-Length'],
  ['a length that is no number', `Content-Length: -1\r\n\r\n${BODY}`, '"-1", is not a number of bytes'],
  ['a length over the limit', `Content-Length: 999999999999\r\n\r\n${BODY}`, 'the limit of 64 MB'],
  ['a length in characters', `Content-Length: 12\r\n\r\n${BODY}`, 'the 12 bytes of its Content-Length are not JSON'],
  ['too great a length', `Content-Length: 20\r\n\r\n${BODY}`, /Content-Length is 20, but only 13|are not JSON/],
  ['no empty line', `Content-Length: 13\r\n${BODY}`, 'not followed by an empty line'],
  ['a line without end', 'x'.repeat(10_000), 'is not a header'],
])('tells once of %s, and reads the next message', (_, input, reason) => {
  const problem = { problem: expect.stringMatching(reason) };
  expect(read(input)).toEqual([problem]);
  for (const pieceBytes of [7, Infinity]) expect(read(input + GOOD, pieceBytes)).toEqual([problem, MESSAGE]);
});

it('is never silent about damage, and finds the messages after it', () => {
  const damage = fc.tuple(fc.nat(GOOD.length - 1), fc.integer({ min: 1, max: 5 }), fc.uint8Array({ maxLength: 3 }));
  const property = fc.property(damage, fc.integer({ min: 1, max: 50 }), ([at, removed, added], pieceBytes) => {
    const good = Buffer.from(GOOD);
    const damaged = Buffer.concat([good.subarray(0, at), added, good.subarray(at + removed)]);
    expect(read(damaged, pieceBytes)).not.toEqual([]);
    expect(read(Buffer.concat([damaged, good, good]), pieceBytes).at(-1)).toEqual(MESSAGE);
  });
  fc.assert(property, { numRuns: scaled(500) });
});
