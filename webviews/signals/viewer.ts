import { roundStep } from '../../protocol/signal-time';
import type { SignalsFrame, SignalsMessage, SignalView } from '../../protocol/signals';
import { Latest } from '../common/latest';
import type { Page } from '../common/page';

export interface ViewerSettings extends Omit<SignalView, 'width'> {
  /** The user has chosen the span, so it is no longer suited to the signal. */
  readonly hasZoomed?: boolean;
  /** The program that these settings are for, and the rows that were chosen for others. */
  readonly program?: string;
  readonly choices?: Readonly<Record<string, Pick<SignalView, 'added' | 'removed'>>>;
}

export type SignalsPage = Page<SignalsMessage, SignalsFrame, ViewerSettings>;
export type TimeCursor = 'a' | 'b';

export const SPANS = { least: 50e-9, most: 1e5 };
const SNAP_PIXELS = 8;
export const FIRST_SPAN = 0.01;
/** A view with fewer periods than the least is widened to the best number. */
const PERIODS = { least: 2, best: 4 };

const withinSpans = (span: number) => Math.min(Math.max(span, SPANS.least), SPANS.most);

/** Which stretch of time is in view, and where the cursors are. The page draws a change at once, from what it has. */
export class Viewer {
  /** Of the waveforms, in pixels. */
  width = 600;
  /** The cursor that the keyboard moves. */
  active: TimeCursor = 'a';
  private hasSuitedSpan = false;
  private readonly outbox = new Latest<SignalView>((view) => this.ask({ kind: 'view', ...view }));

  constructor(private readonly page: SignalsPage) {}

  get settings(): ViewerSettings {
    return this.page.settings;
  }

  get isFollowing(): boolean {
    return this.settings.from === undefined;
  }

  get from(): number {
    return this.settings.from ?? this.page.frame!.from;
  }

  get span(): number {
    return this.isFollowing && this.page.answers ? this.page.frame!.span : this.settings.span;
  }

  xOf(time: number): number {
    return ((time - this.from) / this.span) * this.width;
  }

  timeAt(x: number): number {
    return this.from + (x / this.width) * this.span;
  }

  /** With no more digits than a pixel is worth. */
  roundTimeAt(x: number): number {
    const step = roundStep(this.span / this.width / 2);
    return Math.round(this.timeAt(x) / step) * step;
  }

  ask<Result>(message: SignalsMessage): Promise<Result | undefined> {
    return this.page.answers ? this.page.ask(message) : Promise.resolve(undefined);
  }

  change(changes: Partial<ViewerSettings>): void {
    this.page.change(changes);
    const { added, removed, from, span, selected, a, b } = this.settings;
    this.outbox.send({ added, removed, from, span, selected, a, b, width: this.width });
  }

  /** For a new publisher, which will never answer what the last one was sent. */
  begin(program: string, changes: Partial<ViewerSettings>): void {
    this.hasSuitedSpan = false;
    if (program !== this.settings.program) this.change(this.settingsFor(program));
    else
      this.change(this.settings.hasZoomed || changes.from !== undefined ? changes : { ...changes, span: FIRST_SPAN });
    this.outbox.flush();
  }

  /** Once a launch, or a blinking LED would be a flat line. It never narrows: a short period may be one of a burst. */
  suitSpanTo({ measured }: SignalsFrame): void {
    const { span, hasZoomed } = this.settings;
    if (!measured || this.hasSuitedSpan || hasZoomed || !this.isFollowing) return;
    this.hasSuitedSpan = true;
    const period = measured[1] - measured[0];
    if (span < PERIODS.least * period) this.change({ span: withinSpans(roundStep(PERIODS.best * period)) });
  }

  toggleFollowing(): void {
    this.change({ from: this.isFollowing ? this.from : undefined });
  }

  moveTo(from: number): void {
    this.change({ from: this.keptInReach(from, this.settings.span) });
  }

  /** About a pixel; by default about a cursor in view. A view that follows a running machine goes on doing so. */
  zoom(factor: number, x?: number): void {
    const span = withinSpans(this.settings.span * factor);
    const cursor = this.xOf(this.settings[this.active] ?? NaN);
    x ??= cursor >= 0 && cursor <= this.width ? cursor : undefined;
    if (this.isFollowing && (this.page.running || x === undefined)) return this.zoomTo(span);
    x ??= this.width / 2;
    this.zoomTo(span, this.timeAt(x) - (x / this.width) * span);
  }

  /** To the next round span. */
  zoomStep(direction: 'in' | 'out'): void {
    const { span } = this.settings;
    this.zoom(roundStep(span * (direction === 'in' ? 0.39 : 1.5)) / span);
  }

  /** What lies between the cursors, or else all that is recorded. */
  fit(): void {
    const { a, b } = this.settings;
    const { oldest, newest } = this.page.frame!;
    const [from, to] =
      a !== undefined && b !== undefined && a !== b ? [Math.min(a, b), Math.max(a, b)] : [oldest, newest];
    const span = Math.max(1.04 * (to - from), SPANS.least);
    if (to === newest && this.isFollowing) this.zoomTo(span);
    else this.zoomTo(span, from - 0.02 * (to - from));
  }

  /** A view that is still moving stops, or the cursor would be gone at once. */
  place(cursor: TimeCursor, time: number): void {
    this.active = cursor;
    this.change({ [cursor]: Math.max(time, 0), from: this.page.running ? this.from : this.settings.from });
  }

  async snap(cursor: TimeCursor): Promise<void> {
    const time = this.settings[cursor];
    const edge = time === undefined ? undefined : await this.edgeFrom(time, 0);
    if (edge === undefined || time !== this.settings[cursor]) return;
    if (Math.abs(this.xOf(edge) - this.xOf(time!)) <= SNAP_PIXELS) this.place(cursor, edge);
  }

  /** Puts a cursor on the selected signal's next or last edge, and brings that into view. */
  async jump(direction: -1 | 1, cursor = this.active): Promise<void> {
    const { settings, span } = this;
    const start = settings[cursor] ?? settings[this.active] ?? (direction > 0 ? this.from : this.from + span);
    const edge = await this.edgeFrom(start, direction);
    if (edge === undefined) return;
    this.place(cursor, edge);
    if (this.xOf(edge) < 0 || this.xOf(edge) > this.width) this.moveTo(edge - span / 2);
  }

  show(name: string, isShown: boolean): void {
    const [added, removed] = [this.settings.added, this.settings.removed].map((names) =>
      names.filter((other) => other !== name),
    );
    (isShown ? added : removed).push(name);
    this.change({ added, removed });
  }

  private settingsFor(program: string): ViewerSettings {
    const { added, removed, program: last, choices: others } = this.settings;
    const choices: ViewerSettings['choices'] = last === undefined ? {} : { ...others, [last]: { added, removed } };
    const fresh = {
      from: undefined,
      a: undefined,
      b: undefined,
      selected: undefined,
      hasZoomed: false,
      span: FIRST_SPAN,
    };
    return { ...fresh, ...(choices[program] ?? { added: [], removed: [] }), program, choices };
  }

  /** Without `from`, the view follows the machine. */
  private zoomTo(span: number, from?: number): void {
    this.change({ span, hasZoomed: true, from: from === undefined ? undefined : this.keptInReach(from, span) });
  }

  /** The view cannot be moved wholly off what is recorded. */
  private keptInReach(from: number, span: number): number {
    const { oldest, now } = this.page.frame!;
    return Math.max(Math.min(from, now - 0.1 * span), oldest - 0.9 * span, -0.02 * span);
  }

  private edgeFrom(time: number, direction: -1 | 0 | 1): Promise<number | undefined> {
    const signal = this.selected;
    return signal ? this.ask({ kind: 'edge', signal, time, direction }) : Promise.resolve(undefined);
  }

  get selected(): string | undefined {
    const { rows, selected } = this.page.frame!;
    return rows.find(({ name }) => name === this.settings.selected)?.name ?? selected;
  }
}
