import type { Form } from '../../../chip/isa/forms';

/** Passes in which J and CAL may still shrink. After them they only grow, so that alignment cannot keep them flipping. */
export const FREE_PASSES = 8;

/** The bytes of distance that each J and CAL of a module took in the pass before. */
export class JumpHistory {
  private readonly widths: number[] = [];
  private index = 0;
  private pass = 0;

  startPass(pass: number): void {
    this.index = 0;
    this.pass = pass;
  }

  allows(bytes: number): boolean {
    return this.pass <= FREE_PASSES || bytes >= (this.widths[this.index] ?? 0);
  }

  took({ slots }: Form): void {
    this.widths[this.index++] = slots.includes('rel8') ? 1 : slots.includes('rel16') ? 2 : 3;
  }
}
