import type { LcdMessage, PictureSize, Point } from '../../protocol/lcd';
import { Latest } from '../common/latest';

const ARROWS: Record<string, [number, number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
const LONG_STEP = 10;

interface Surroundings {
  size(): PictureSize;
  /** Whether a click touches the panel. If not, it selects a pixel. */
  isPen(): boolean;
  ask(message: LcdMessage): Promise<unknown>;
  changed(): void;
}

/** The mouse and the keyboard on the picture: as the pen, and as the inspector's cursor. */
export class Pointer {
  selected: Point | undefined;
  private hovered: Point | undefined;
  private isTouching = false;
  private readonly touches: Latest<LcdMessage>;
  private readonly inspections: Latest<Point | undefined>;

  constructor(private readonly around: Surroundings) {
    this.touches = new Latest((message) => around.ask(message));
    this.inspections = new Latest((point) => around.ask({ kind: 'inspect', point }));
    window.addEventListener('blur', this.lift);
  }

  /** Tells the publisher which pixel to describe. */
  inspect(): void {
    this.inspections.send(this.selected ?? this.hovered);
    this.around.changed();
  }

  select(point: Point | undefined): void {
    this.selected = point;
    this.inspect();
  }

  readonly down = (event: PointerEvent): void => {
    const point = this.pointOf(event);
    if (event.button !== 0 || !this.around.isPen()) return this.select(point);
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
    this.touch(point);
  };

  readonly move = (event: PointerEvent): void => {
    const point = this.pointOf(event);
    if (point.x === this.hovered?.x && point.y === this.hovered.y) return;
    this.hovered = point;
    if (this.isTouching) this.touch(point);
    if (!this.selected) this.inspect();
  };

  readonly leave = (): void => {
    this.hovered = undefined;
    if (!this.selected) this.inspect();
  };

  readonly lift = (): void => {
    if (!this.isTouching) return;
    this.isTouching = false;
    this.touches.flush();
    void this.around.ask({ kind: 'lift' });
  };

  readonly keyDown = (event: KeyboardEvent): void => {
    const { width, height } = this.around.size();
    const from = this.selected ?? this.hovered ?? { x: width >> 1, y: height >> 1 };
    const [across, down] = ARROWS[event.key]?.map((step) => (event.shiftKey ? LONG_STEP * step : step)) ?? [0, 0];
    if (event.key === 'Escape') return this.select(undefined);
    if (!ARROWS[event.key] && event.key !== ' ') return;
    event.preventDefault();
    const to = this.within(from.x + across, from.y + down);
    this.select(to);
    if (event.key === ' ' ? !event.repeat : this.isTouching) this.touch(to);
  };

  readonly keyUp = (event: KeyboardEvent): void => {
    if (event.key === ' ') this.lift();
  };

  private touch({ x, y }: Point): void {
    const { width, height } = this.around.size();
    this.isTouching = true;
    this.touches.send({ kind: 'touch', x: (x + 0.5) / width, y: (y + 0.5) / height });
  }

  private pointOf({ currentTarget, clientX, clientY }: PointerEvent): Point {
    const { width, height } = this.around.size();
    const box = (currentTarget as Element).getBoundingClientRect();
    return this.within(((clientX - box.left) * width) / box.width, ((clientY - box.top) * height) / box.height);
  }

  private within(x: number, y: number): Point {
    const { width, height } = this.around.size();
    const clamp = (value: number, size: number) => Math.min(Math.max(Math.floor(value), 0), size - 1);
    return { x: clamp(x, width), y: clamp(y, height) };
  }
}
