import { formatSeconds } from '../../base/units';
import type { Field } from '../bus/sfr/field';
import type { Chip } from '../core/chip';
import type { Drive, Pin } from '../pins/pin';
import type { Alarm } from '../time/alarm';
import type { AdConverter } from './adc/converter';
import type { Ports } from './ports/ports';
import type { InterruptInput } from './system/external-interrupts';

/** Where the plates touch: 0 at a plate's minus terminal, 1 at its plus terminal. */
export interface Contact {
  readonly x: number;
  readonly y: number;
}

/** MX and MY, the plates' minus terminals, are also these analogue inputs. */
const CHANNELS = { x: 2, y: 3 } as const;
/** Unverified: the de-bounce lasts `count * perCount + offset` fSYS cycles. */
const DEBOUNCE = { perCount: 64, offset: -16 };

type Plate = keyof Contact;

/** The touch screen interface (3.20): the switches of a four-wire panel, touch detection and its de-bounce. */
export class TouchScreen {
  private readonly panel: { contact: Contact | null };
  private readonly state: { sensed: boolean; passed: boolean };
  private readonly enabled: Field;
  private readonly gateShut: Field;
  private readonly touched: Field;
  private readonly interruptEnabled: Field;
  private readonly debounces: Field;
  private readonly weights: readonly Field[];
  private readonly switches: Record<Plate, { plus: Field; minus: Field }>;
  private readonly pins: readonly Pin[];
  private readonly debounce: Alarm;

  constructor(
    private readonly chip: Chip,
    ports: Ports,
    private readonly adc: AdConverter,
    private readonly int4: InterruptInput,
  ) {
    const control = chip.sfrs.register('TSICR0');
    const timing = chip.sfrs.register('TSICR1');
    this.panel = chip.registry.keep('touch contact', { contact: null });
    this.state = chip.state('TSI', () => ({ sensed: false, passed: false }));
    this.enabled = control.field('TSI7');
    this.gateShut = control.field('INGE');
    this.touched = control.field('PTST');
    this.interruptEnabled = control.field('TWIEN');
    this.debounces = timing.field('DBC7');
    this.weights = timing.facts.fields.filter(({ name }) => /^DB\d/.test(name)).map(({ name }) => timing.field(name));
    this.switches = {
      x: { plus: control.field('PXEN'), minus: control.field('MXEN') },
      y: { plus: control.field('PYEN'), minus: control.field('MYEN') },
    };
    this.debounce = chip.clocks.system.alarm('touch de-bounce', () => this.pass(true));

    this.pins = [ports.pin('P96'), ports.pin('P97')];
    this.pins[0].attach({ drive: () => this.driveOfPx });
    this.pins[1].attach({ drive: () => (this.isClosed('y', 'plus') ? 'high' : 'open') });
    adc.connect((channel) => this.levelOf(channel));
    int4.followsPin = () => !this.filters;
    int4.signal.observe(() => this.sense());
    control.beforeWrite(() => adc.catchUp());
    for (const register of [control, timing]) register.onWrite(() => this.update());
    chip.wasReset.on(() => this.update());
    chip.describe('TSI', () => this.describe());
  }

  /** From the panel; null lifts the pen. */
  touch(contact: Contact | null): void {
    this.adc.catchUp();
    this.panel.contact = contact;
    this.update();
  }

  private isClosed(plate: Plate, end: 'plus' | 'minus'): boolean {
    return this.enabled.isSet && this.switches[plate][end].isSet;
  }

  /** Otherwise P96 is a plain interrupt pin. */
  private get filters(): boolean {
    return this.enabled.isSet || this.gateShut.isSet || this.debounces.isSet;
  }

  private get driveOfPx(): Drive {
    if (this.isClosed('x', 'plus') || (this.panel.contact && this.isClosed('y', 'plus'))) return 'high';
    return this.enabled.isSet ? 'pull-down' : 'open';
  }

  /** Of a plate that its own switches drive, at a place along it. */
  private levelAlong(plate: Plate, place: number): number | undefined {
    if (this.isClosed(plate, 'minus')) return this.isClosed(plate, 'plus') ? place : 0;
    return this.isClosed(plate, 'plus') ? 1 : undefined;
  }

  /** A plate that nothing drives takes the other's voltage at the contact. */
  private levelOf(channel: number): number | undefined {
    if (channel !== CHANNELS.x && channel !== CHANNELS.y) return undefined;
    const [own, other]: Plate[] = channel === CHANNELS.x ? ['x', 'y'] : ['y', 'x'];
    const { contact } = this.panel;
    return this.levelAlong(own, 0) ?? (contact ? this.levelAlong(other, contact[other]) : undefined);
  }

  /** Unverified: PTST also shows the touch while a position is measured, as the flow chart of p.569 needs. */
  private update(): void {
    this.touched.isSet = this.panel.contact !== null && (this.isClosed('x', 'plus') || this.isClosed('y', 'plus'));
    for (const pin of this.pins) pin.driveChanged();
    this.sense();
  }

  private get debounceCycles(): number {
    const count = this.weights.reduce((sum, { value, facts }) => sum + value * Number(facts.name.slice(2)), 0);
    return Math.max(count * DEBOUNCE.perCount + DEBOUNCE.offset, 0);
  }

  private sense(): void {
    const sensed = this.int4.signal.level && !this.gateShut.isSet;
    if (sensed === this.state.sensed) return;
    this.state.sensed = sensed;
    this.debounce.cancel();
    if (sensed && this.debounces.isSet && this.int4.signal.routed) this.debounce.after(this.debounceCycles);
    else this.pass(sensed);
  }

  private pass(level: boolean): void {
    if (level === this.state.passed) return;
    this.state.passed = level;
    const wanted = this.interruptEnabled.isSet || !this.enabled.isSet;
    if (this.filters && wanted && this.int4.signal.routed) this.int4.edge(level);
  }

  private describe(): string[] {
    if (!this.enabled.isSet) return ['off'];
    const measured = (['x', 'y'] as const).find(
      (plate) => this.isClosed(plate, 'plus') && this.isClosed(plate, 'minus'),
    );
    const waiting = this.isClosed('y', 'plus') ? 'waiting for a touch' : 'neither detecting nor measuring';
    const debounce = formatSeconds(this.debounceCycles / this.chip.clocks.systemHz);
    return [
      measured ? `measuring ${measured.toUpperCase()} on AN${CHANNELS[measured === 'x' ? 'y' : 'x']}` : waiting,
      ...(this.interruptEnabled.isSet
        ? [`INT4 on a touch${this.debounces.isSet ? ` of ${debounce} (unverified)` : ''}`]
        : []),
    ];
  }
}
