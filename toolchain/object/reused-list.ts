/** A list that each pass fills again. Writing over the items of the pass before is much quicker than making new ones. */
export class ReusedList<T> {
  length = 0;
  last: T | undefined = undefined;
  private readonly items: T[] = [];

  constructor(private readonly blank: () => T) {}

  /** Gives the new last item, which the caller must fill in whole. */
  add(): T {
    if (this.length === this.items.length) this.items.push(this.blank());
    return (this.last = this.items[this.length++]);
  }

  restart(): void {
    this.length = 0;
    this.last = undefined;
  }

  /** Not a copy. */
  all(): T[] {
    this.items.length = this.length;
    return this.items;
  }
}
