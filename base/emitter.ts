export type Unsubscribe = () => void;

/** Wiring between components, and from them to observers. Listeners are not part of the machine's state. */
export class Emitter<T = void> {
  private listeners: readonly ((value: T) => void)[] = [];

  get hasListeners(): boolean {
    return this.listeners.length > 0;
  }

  on(listener: (value: T) => void): Unsubscribe {
    this.listeners = [...this.listeners, listener];
    return () => {
      this.listeners = this.listeners.filter((other) => other !== listener);
    };
  }

  emit(value: T): void {
    const { listeners } = this;
    for (let i = 0; i < listeners.length; i++) listeners[i](value);
  }
}
