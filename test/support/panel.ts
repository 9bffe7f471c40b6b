import { inflateRawSync } from 'node:zlib';
import { vi } from 'vitest';
import type { Update } from '../../protocol/channel';
import type { TestClient } from './dap';

/** Stands where a page would, on one of the adapter's publishers. */
export class TestPanel<Frame> {
  /** Whether it asks for the next frame after each. */
  isPainting = true;
  readonly updates: Update<Frame>[] = [];

  constructor(
    readonly client: TestClient,
    private readonly name: string,
  ) {
    client.on(`tlcs900.${name}.update`, ({ body }) => {
      this.updates.push(body);
      if (this.isPainting) void this.request('next');
    });
  }

  get frames() {
    return this.updates.map(({ frame }) => frame);
  }

  get frame() {
    return this.frames.at(-1)!;
  }

  async open() {
    const before = this.updates.length;
    await this.request('open', { view: 1 });
    await this.until(() => this.updates.length > before);
    return this;
  }

  request(verb: string, args: object = {}) {
    return this.client.ask(`tlcs900.${this.name}.${verb}`, args);
  }

  /** Gives `{result}` or `{error}`. */
  ask(message: object) {
    return this.request('ask', { message });
  }

  async until(holds: (frame: Frame) => unknown) {
    await vi.waitUntil(() => this.frame && holds(this.frame), { timeout: 20_000, interval: 10 });
    return this.frame;
  }
}

/** The picture that an LCD publisher's frames add up to, as a function from a place to 0xRRGGBB. */
export function pictureOf(frames) {
  const { width, height } = frames.at(-1).size;
  const rgba = Buffer.alloc(4 * width * height);
  for (const { band } of frames) {
    if (band) inflateRawSync(Buffer.from(band.deflated, 'base64')).copy(rgba, 4 * width * band.top);
  }
  return (x: number, y: number) => rgba.readUIntBE(4 * (y * width + x), 3);
}
