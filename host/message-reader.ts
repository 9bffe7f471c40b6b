/** Room for a write of the whole address space, in base64. */
const MAX_BODY_MEGABYTES = 64;
const MAX_HEADER_BYTES = 4096;
const MAX_SHOWN_CHARACTERS = 40;
const NEWLINE = 0x0a;

/** What comes before it on its line is the rest of a message that was longer than it claimed. */
const LENGTH_HEADER = /^(.*)content-length\s*:(.*)$/is;
const OTHER_HEADER = /^[\w-]+\s*:/;
const HOW_TO_FRAME = 'each message needs "Content-Length: BYTES" and an empty line before it';

export interface MessageListener {
  /** Any JSON value. */
  message(message: unknown): void;
  problem(text: string): void;
}

function quoted(text: string): string {
  return JSON.stringify(text.length > MAX_SHOWN_CHARACTERS ? `${text.slice(0, MAX_SHOWN_CHARACTERS)}…` : text);
}

/**
 * Cuts a stream of bytes into the protocol's messages. Headers may be in any case and end in a bare line feed. What
 * makes no sense is told once, and reading goes on at the next `Content-Length`.
 */
export class MessageReader {
  private chunks: Buffer[] = [];
  private bytesHeld = 0;
  /** What the header has announced. */
  private bodyBytes: number | undefined;
  private place: 'between messages' | 'header' | 'body' = 'between messages';
  /** A problem has been told, and no `Content-Length` has come since. */
  private isLost = false;

  constructor(private readonly listener: MessageListener) {}

  add(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.bytesHeld += chunk.length;
    while (this.place === 'body' ? this.readBody(this.bodyBytes!) : this.readLine());
  }

  /** For when no more seems to come: tells of a message that is not complete. It may still be completed. */
  checkComplete(): void {
    if (this.place === 'body') {
      this.reportProblem(`its Content-Length is ${this.bodyBytes}, but only ${this.bytesHeld} bytes have come`);
    } else if (this.place === 'header') {
      this.reportProblem('its header is not followed by an empty line');
    } else if (this.held.toString().trim() !== '') {
      this.reportProblem(`${quoted(this.held.toString())} is not a header: ${HOW_TO_FRAME}`);
    }
  }

  private get held(): Buffer {
    if (this.chunks.length !== 1) this.chunks = [Buffer.concat(this.chunks)];
    return this.chunks[0];
  }

  private drop(bytes: number): void {
    this.chunks = [this.held.subarray(bytes)];
    this.bytesHeld -= bytes;
  }

  private reportProblem(reason: string): void {
    if (!this.isLost) this.listener.problem(reason);
    this.isLost = true;
  }

  private startAfresh(): void {
    this.place = 'between messages';
    this.bodyBytes = undefined;
  }

  /** False if there is no whole line yet. */
  private readLine(): boolean {
    const end = this.held.indexOf(NEWLINE);
    if (end < 0) {
      if (this.bytesHeld <= MAX_HEADER_BYTES) return false;
      this.checkComplete();
      // The end may be the start of a header.
      this.drop(this.bytesHeld - MAX_HEADER_BYTES);
      return false;
    }
    const line = this.held.toString('utf8', 0, end).trim();
    this.drop(end + 1);
    if (line === '') this.endHeader();
    else this.readHeader(line);
    return true;
  }

  private readHeader(line: string): void {
    const [, before = line, length] = LENGTH_HEADER.exec(line) ?? ([] as (string | undefined)[]);
    if (OTHER_HEADER.test(before)) {
      this.place = 'header';
    } else if (before !== '') {
      if (this.place === 'header') this.checkComplete();
      this.reportProblem(`${quoted(before)} is not a header: ${HOW_TO_FRAME}`);
      this.startAfresh();
    }
    if (length !== undefined) this.readLength(length.trim());
  }

  private readLength(text: string): void {
    this.isLost = false;
    this.startAfresh();
    if (!/^\d+$/.test(text)) return this.reportProblem(`its Content-Length, ${quoted(text)}, is not a number of bytes`);
    if (Number(text) > MAX_BODY_MEGABYTES * 2 ** 20) {
      return this.reportProblem(`it is over the limit of ${MAX_BODY_MEGABYTES} MB`);
    }
    this.place = 'header';
    this.bodyBytes = Number(text);
  }

  private endHeader(): void {
    if (this.bodyBytes !== undefined) {
      this.place = 'body';
    } else if (this.place === 'header') {
      this.reportProblem('its header has no Content-Length');
      this.startAfresh();
    }
  }

  /** False if it is not all there yet. */
  private readBody(bytes: number): boolean {
    if (this.bytesHeld < bytes) return false;
    this.startAfresh();
    let message: unknown;
    try {
      message = JSON.parse(this.held.toString('utf8', 0, bytes));
    } catch (error) {
      // The bytes stay: with too great a length, they hold the start of the next message.
      this.reportProblem(`the ${bytes} bytes of its Content-Length are not JSON (${(error as SyntaxError).message})`);
      return true;
    }
    this.drop(bytes);
    this.isLost = false;
    this.listener.message(message);
    return true;
  }
}
