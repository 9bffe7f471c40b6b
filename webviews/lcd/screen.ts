import type { Band, PictureSize, Point } from '../../protocol/lcd';
import { bytesOf } from '../common/widgets';

/** Between whole scales, the picture is enlarged at most this far before the browser smooths it down. */
const MAX_OVERSAMPLING = 4;

/** Read chunk by chunk: going through a `Response` takes several trips to the browser's other processes. */
async function inflate(deflated: string, maxBytes: number): Promise<Uint8ClampedArray<ArrayBuffer>> {
  const { readable, writable } = new DecompressionStream('deflate-raw');
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  void writer.write(bytesOf(deflated)).then(() => writer.close());
  const bytes = new Uint8ClampedArray(maxBytes);
  for (let length = 0; ;) {
    const { value } = await reader.read();
    if (!value) return bytes.subarray(0, length);
    bytes.set(value, length);
    length += value.length;
  }
}

/** The picture at its own size, and the painting of it at any other. */
export class Screen {
  private readonly picture = document.createElement('canvas');
  private readonly context = this.picture.getContext('2d', { alpha: false, willReadFrequently: true })!;
  private painted: HTMLCanvasElement | undefined;

  async take({ width, height }: PictureSize, band: Band | undefined): Promise<void> {
    if (!band) return;
    const pixels = await inflate(band.deflated, 4 * width * height);
    if (this.picture.width !== width || this.picture.height !== height) Object.assign(this.picture, { width, height });
    this.context.putImageData(new ImageData(pixels, width), 0, band.top);
    this.painted = undefined;
  }

  /** `scale` is in device pixels. A broken one would make pixels of uneven width, so it gets soft edges instead. */
  paint(canvas: HTMLCanvasElement, scale: number): void {
    const isSharp = Math.abs(scale - Math.round(scale)) < 0.001 || scale > MAX_OVERSAMPLING;
    const factor = isSharp ? 1 : Math.ceil(scale);
    const [width, height] = [factor * this.picture.width, factor * this.picture.height];
    canvas.classList.toggle('sharp', isSharp);
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    else if (this.painted === canvas) return;
    const context = canvas.getContext('2d', { alpha: false })!;
    context.imageSmoothingEnabled = false;
    context.drawImage(this.picture, 0, 0, width, height);
    this.painted = canvas;
  }

  /** `#RRGGBB`. */
  colourAt({ x, y }: Point): string {
    const [red, green, blue] = this.context.getImageData(x, y, 1, 1).data;
    return `#${((1 << 24) | (red << 16) | (green << 8) | blue).toString(16).slice(1).toUpperCase()}`;
  }

  png(): Promise<Blob> {
    return new Promise((resolve) => this.picture.toBlob((blob) => resolve(blob!), 'image/png'));
  }
}
