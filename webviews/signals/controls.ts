import type { SignalsPage, TimeCursor, Viewer } from './viewer';

const DRAG_PIXELS = 4;
const GRIP_PIXELS = 5;
const ZOOM_PER_WHEEL_PIXEL = 0.003;
const PAN_SHARE = 0.2;

interface Press {
  readonly x: number;
  readonly from: number;
  /** The cursor that was taken hold of. */
  readonly cursor: TimeCursor | undefined;
  hasMoved: boolean;
}

/** The mouse and the keyboard on the waveforms. */
export class Controls {
  private press: Press | undefined;

  constructor(
    private readonly page: SignalsPage,
    private readonly viewer: Viewer,
  ) {}

  readonly down = (event: PointerEvent): void => {
    const { viewer } = this;
    const target = event.target as Element;
    const selected = target.closest<HTMLElement>('[data-signal]')?.dataset.signal;
    if (target.closest('button')) return;
    if (selected) viewer.change({ selected });
    const x = this.xOf(event);
    if (x < 0 || x > viewer.width) return;
    const cursor = (['b', 'a'] as const).find(
      (one) => Math.abs(viewer.xOf(viewer.settings[one] ?? NaN) - x) <= GRIP_PIXELS,
    );
    this.press = { x, from: viewer.from, cursor, hasMoved: false };
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
  };

  readonly move = (event: PointerEvent): void => {
    const { press, viewer } = this;
    const x = this.xOf(event);
    if (!press || !(press.hasMoved ||= Math.abs(x - press.x) > DRAG_PIXELS)) return;
    if (press.cursor) viewer.place(press.cursor, viewer.roundTimeAt(x));
    else viewer.moveTo(press.from + ((press.x - x) / viewer.width) * viewer.span);
  };

  readonly up = (event: PointerEvent): void => {
    const { press, viewer } = this;
    this.press = undefined;
    if (!press || event.type === 'pointercancel' || (press.hasMoved && !press.cursor)) return;
    const cursor = (press.hasMoved && press.cursor) || (event.shiftKey || event.button === 2 ? 'b' : 'a');
    viewer.place(cursor, viewer.roundTimeAt(this.xOf(event)));
    void viewer.snap(cursor);
  };

  /** Over the names, the wheel scrolls the list. */
  readonly wheel = {
    passive: false,
    handleEvent: (event: WheelEvent): void => {
      const { viewer } = this;
      const { deltaX, deltaY, shiftKey } = event;
      if (this.xOf(event) < 0) return;
      event.preventDefault();
      if (shiftKey || Math.abs(deltaX) > Math.abs(deltaY)) viewer.moveTo(viewer.timeAt(deltaX || deltaY));
      else viewer.zoom(Math.exp(deltaY * ZOOM_PER_WHEEL_PIXEL), this.xOf(event));
    },
  };

  readonly keyDown = (event: KeyboardEvent): void => {
    const { key, shiftKey, ctrlKey, metaKey, altKey } = event;
    if (ctrlKey || metaKey || altKey || event.target !== event.currentTarget) return;
    const action = this.actions(shiftKey).get(key.length === 1 ? key.toLowerCase() : key);
    if (!action) return;
    event.preventDefault();
    void action();
  };

  private actions(shift: boolean): Map<string, () => unknown> {
    const { viewer } = this;
    const sideways = (direction: -1 | 1) => () =>
      shift ? viewer.jump(direction) : viewer.moveTo(viewer.from + direction * PAN_SHARE * viewer.span);
    const take = (cursor: TimeCursor) => () =>
      viewer.settings[cursor] === undefined ? viewer.jump(1, cursor) : viewer.place(cursor, viewer.settings[cursor]);
    return new Map<string, () => unknown>([
      ['ArrowLeft', sideways(-1)],
      ['ArrowRight', sideways(1)],
      ['ArrowUp', () => this.selectNext(-1)],
      ['ArrowDown', () => this.selectNext(1)],
      ['+', () => viewer.zoomStep('in')],
      ['=', () => viewer.zoomStep('in')],
      ['-', () => viewer.zoomStep('out')],
      ['0', () => viewer.fit()],
      ['Home', () => viewer.moveTo(this.page.frame!.oldest)],
      ['End', () => viewer.change({ from: undefined })],
      [' ', () => viewer.toggleFollowing()],
      ['a', take('a')],
      ['b', take('b')],
      ['Escape', () => viewer.change({ a: undefined, b: undefined })],
      ['Delete', () => viewer.selected && viewer.show(viewer.selected, false)],
    ]);
  }

  private selectNext(step: number): void {
    const { rows } = this.page.frame!;
    const row = rows[rows.findIndex(({ name }) => name === this.viewer.selected) + step];
    if (!row) return;
    this.viewer.change({ selected: row.name });
    document.querySelector('[aria-selected="true"]')?.scrollIntoView({ block: 'nearest' });
  }

  private xOf({ clientX }: MouseEvent): number {
    return clientX - document.querySelector('.ruler .plot')!.getBoundingClientRect().left;
  }
}
