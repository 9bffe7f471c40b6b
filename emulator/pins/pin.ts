import { LogicLevel } from './logic-level';

/** Weakest first: the strongest on a net decides, so low wins a fight. */
export const DRIVES = ['open', 'pull-up', 'pull-down', 'high', 'low'] as const;
export type Drive = (typeof DRIVES)[number];

/** Unverified: on the chip an open input is undefined. */
const OPEN_READS_HIGH = true;
const READS_HIGH = DRIVES.map((drive) =>
  drive === 'open' ? OPEN_READS_HIGH : drive === 'high' || drive === 'pull-up',
);

/** Its place in `DRIVES`, found quickly. */
function strengthOf(drive: Drive): number {
  switch (drive) {
    case 'open':
      return 0;
    case 'pull-up':
      return 1;
    case 'pull-down':
      return 2;
    case 'high':
      return 3;
    case 'low':
      return 4;
  }
}

export interface Driver {
  /** It must follow from the machine's state. Call `pin.driveChanged()` when it changes, but for `source`'s edges. */
  drive(): Drive;
  readonly source?: LogicLevel;
}

export function driveFor(level: boolean): Drive {
  return level ? 'high' : 'low';
}

/** A pin of the chip, with all that drives it from inside and outside. Pins joined by closed links form one net. */
export class Pin extends LogicLevel {
  private readonly drivers: Driver[] = [];
  private readonly links: { readonly to: Pin; readonly closed: () => boolean }[] = [];
  private net: readonly Pin[] = [this];
  private knownSources: readonly LogicLevel[] | undefined = undefined;

  /** The strongest drive on the net. */
  get drive(): Drive {
    return DRIVES[this.strongest];
  }

  get level(): boolean {
    return READS_HIGH[this.strongest];
  }

  get isSteady(): boolean {
    for (const source of this.sources()) if (!source.isSteady) return false;
    return true;
  }

  /** Its level reaches nothing: no listener, and no other pin. */
  get isAlone(): boolean {
    return !this.observed && this.net.length === 1;
  }

  attach(driver: Driver): void {
    this.drivers.push(driver);
    this.sourceChanged();
  }

  /** A driver that keeps its own drive, under a name of its own in snapshots. Returns the function that sets it. */
  driver(name: string, initial: Drive = 'open'): (drive: Drive) => void {
    const state = this.circuit.registry.keep(`${name} on ${this.name}`, { drive: initial });
    this.attach({ drive: () => state.drive });
    return (drive) => {
      state.drive = drive;
      this.driveChanged();
    };
  }

  /** A wire, or a contact. Call the function returned when `closed`, which must follow from state, changes. */
  link(other: Pin, closed: () => boolean = () => true): () => void {
    this.links.push({ to: other, closed });
    other.links.push({ to: this, closed });
    const relink = () => {
      const pins = new Set([...this.reach(), ...other.reach()]);
      for (const pin of pins) pin.net = pin.reach();
      for (const pin of pins) pin.rewire();
      for (const pin of pins) pin.update();
    };
    relink();
    return relink;
  }

  driveChanged(): void {
    for (const pin of this.net) pin.update();
  }

  /** A driver has another `source`. */
  sourceChanged(): void {
    for (const pin of this.net) pin.rewire();
    this.driveChanged();
  }

  override rewire(): void {
    if (this.circuit.restoring && this.links.length > 0) this.net = this.reach();
    this.knownSources = undefined;
    super.rewire();
  }

  protected sources(): readonly LogicLevel[] {
    return (this.knownSources ??= this.net.flatMap((pin) => pin.drivers.flatMap(({ source }) => source ?? [])));
  }

  private get strongest(): number {
    let strongest = 0;
    for (const pin of this.net) {
      for (const driver of pin.drivers) strongest = Math.max(strongest, strengthOf(driver.drive()));
    }
    return strongest;
  }

  private reach(): Pin[] {
    const found = new Set<Pin>([this]);
    for (const pin of found) for (const { to, closed } of pin.links) if (closed()) found.add(to);
    return [...found];
  }
}
