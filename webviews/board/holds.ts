import type { BoardMessage } from '../../protocol/board';

/** A key or a push button, as the messages that press and release it. */
export type Control = (down: boolean) => BoardMessage;

/** What each finger or PC key is holding down, so that nothing sticks when the focus leaves. */
export class Holds {
  private readonly byHolder = new Map<string, Control>();

  constructor(private readonly send: (message: BoardMessage) => unknown) {
    window.addEventListener('keyup', ({ code }) => this.release(code));
    for (const type of ['pointerup', 'pointercancel'] as const) {
      window.addEventListener(type, ({ pointerId }) => this.release(`pointer ${pointerId}`));
    }
    window.addEventListener('blur', () => [...this.byHolder.keys()].forEach((holder) => this.release(holder)));
  }

  /** For a button's `pointerdown` and `keydown`; Space and Enter hold it. */
  listener(control: Control): (event: PointerEvent | KeyboardEvent) => void {
    return (event) => {
      if (event instanceof KeyboardEvent) {
        if (event.key === ' ' || event.key === 'Enter') this.holdByKey(event, control);
      } else if (event.button === 0) {
        (event.currentTarget as Element).setPointerCapture(event.pointerId);
        this.hold(`pointer ${event.pointerId}`, control);
      }
    };
  }

  holdByKey(event: KeyboardEvent, control: Control): void {
    event.preventDefault();
    this.hold(event.code, control);
  }

  private hold(holder: string, control: Control): void {
    if (this.byHolder.has(holder)) return;
    this.byHolder.set(holder, control);
    this.send(control(true));
  }

  private release(holder: string): void {
    const control = this.byHolder.get(holder);
    this.byHolder.delete(holder);
    if (control) this.send(control(false));
  }
}
