/** The most bytes that XSP has been below the top of a stack. */
export interface Deepest<Path> {
  readonly bytes: number;
  /** XSP at that moment. */
  readonly address: number;
  readonly path: Path;
}

/** Finds the deepest stack of one task, on whichever stack it is. */
export class StackGauge<Path> {
  /** `see` needs to be called only for an XSP outside these two. */
  top = 0;
  floor = 0;
  deepest: Deepest<Path> | undefined;

  startAt(top: number): void {
    this.top = top;
    this.floor = top - (this.deepest?.bytes ?? 0);
  }

  see(stackPointer: number, path: Path): void {
    if (stackPointer < this.floor) this.deepest = { bytes: this.top - stackPointer, address: stackPointer, path };
    this.startAt(Math.max(this.top, stackPointer));
  }
}
