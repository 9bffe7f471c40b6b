import { Emitter } from '../../base/emitter';
import { HALT_MODES, NON_MASKABLE, type HaltMode, type InterruptSource } from '../../chip/vectors';
import type { Register } from '../bus/sfr/register';
import type { Chip } from './chip';

const NON_MASKABLE_LEVEL = 7;
const FLAG_BIT = 8;
const LEVEL_BITS = 7;

/** One source's request flag, which is stored in its priority register. */
export class InterruptLine {
  /** The flag went from 1 to 0. A block whose request is pending can leave out its events until then. */
  readonly cleared = new Emitter();
  /** Set by a block whose causes differ in which standby modes they can end. */
  deepestWake: () => HaltMode;
  /** The channel, of micro DMA or of HDMA, that takes its requests. Call the controller's `update` after a change. */
  dmaChannel: number | undefined = undefined;
  private readonly flagMask: number;

  constructor(
    readonly source: InterruptSource,
    private readonly register: Register,
    private readonly state: { held: boolean; raisedAt: number; served: number },
    private readonly chip: Chip,
    private readonly onChange: (line: InterruptLine) => void,
  ) {
    this.flagMask = FLAG_BIT << source.shift;
    this.deepestWake = () => source.wakes;
  }

  get pending(): boolean {
    return (this.register.value & this.flagMask) !== 0;
  }

  /** 0 while it is disabled, by code 0 or 7. */
  get level(): number {
    if (this.source.name === NON_MASKABLE) return NON_MASKABLE_LEVEL;
    return ((this.register.value >> this.source.shift) & LEVEL_BITS) % LEVEL_BITS;
  }

  /** The state count at which the pending, or the last, request came. */
  get raisedAt(): number {
    return this.state.raisedAt;
  }

  /** How often the handler was entered since reset. */
  get served(): number {
    return this.state.served;
  }

  /** An edge. */
  raise(): void {
    if (this.pending) return;
    const { scheduler } = this.chip;
    this.register.value |= this.flagMask;
    this.state.raisedAt = scheduler.statesAt(scheduler.now);
    this.onChange(this);
  }

  /** A level: the request lasts exactly as long as it is held, whatever clears flags. */
  hold(active: boolean): void {
    this.state.held = active;
    if (active) this.raise();
    else this.clear();
  }

  /** From a level back to edges: the flag stays as it is. */
  release(): void {
    this.state.held = false;
  }

  clear(): void {
    if (this.state.held || !this.pending) return;
    this.register.value &= ~this.flagMask;
    this.onChange(this);
    this.cleared.emit();
  }

  accept(): void {
    this.state.served++;
    this.clear();
  }
}

/** Request flags, levels and priority (3.5). */
export class InterruptController {
  /** In vector order. */
  readonly lines: readonly InterruptLine[];
  /** A request flag changed. DMA engines listen, and take the requests that are theirs. */
  readonly changed = new Emitter<InterruptLine>();
  /** The CPU has entered the handler. */
  readonly accepted = new Emitter<InterruptLine>();
  /** The request that the CPU takes if IFF lets it, and its level; 0 when there is none. */
  winner: InterruptLine | undefined = undefined;
  winningLevel = 0;
  private pending: InterruptLine[] = [];
  private readonly byStartVector: ReadonlyMap<number, InterruptLine>;

  constructor(
    private readonly chip: Chip,
    sources: readonly InterruptSource[],
  ) {
    const { sfrs } = chip;
    this.lines = sources.map((source) => {
      const state = chip.state(source.name, () => ({ held: false, raisedAt: 0, served: 0 }));
      return new InterruptLine(source, sfrs.register(source.register), state, chip, (line) => this.flagChanged(line));
    });
    this.byStartVector = new Map(this.lines.map((line) => [line.source.vector / 4, line]));
    for (const name of new Set(sources.map(({ register }) => register)))
      sfrs.register(name).onWrite(() => this.update());
    sfrs.register('INTCLR').onWrite((startVector) => this.lineWithStartVector(startVector)?.clear());
    const recount = () => {
      this.pending = this.lines.filter((line) => line.pending);
      this.update();
    };
    chip.wasReset.on(recount);
    chip.registry.restored.on(recount);
    chip.describe('INTC', () => this.describe());
  }

  line(name: string): InterruptLine {
    const line = this.lines.find(({ source }) => source.name === name);
    if (!line) throw new Error(`there is no interrupt source ${name}`);
    return line;
  }

  lineWithStartVector(startVector: number): InterruptLine | undefined {
    return this.byStartVector.get(startVector);
  }

  update(): void {
    let winner: InterruptLine | undefined;
    let winningLevel = 0;
    for (const line of this.pending) {
      const { level } = line;
      const wins =
        level > winningLevel || (level === winningLevel && winner && line.source.vector < winner.source.vector);
      if (!wins || line.dmaChannel !== undefined) continue;
      winner = line;
      winningLevel = level;
    }
    this.winner = winner;
    this.winningLevel = winningLevel;
    this.chip.cpu.showRequest('interrupt', winningLevel);
  }

  /** Whether a request from this source would end HALT. */
  canWake(line: InterruptLine, mode: HaltMode): boolean {
    const { level } = line;
    if (level === 0 || HALT_MODES.indexOf(line.deepestWake()) < HALT_MODES.indexOf(mode)) return false;
    return (level >= this.chip.cpu.iff || line.source.wakesMasked) && line.dmaChannel === undefined;
  }

  wakes(mode: HaltMode): boolean {
    return this.winner !== undefined && this.pending.some((line) => this.canWake(line, mode));
  }

  /** Steps 1 to 5 of p.69. */
  enterHandler(line: InterruptLine): void {
    const { cpu } = this.chip;
    const { level } = line;
    line.accept();
    cpu.instructionAddress = cpu.pc;
    cpu.enterHandler(line.source.vector);
    cpu.iff = Math.min(level + 1, NON_MASKABLE_LEVEL);
  }

  private flagChanged(line: InterruptLine): void {
    const { pending } = this;
    if (line.pending) {
      pending.push(line);
    } else {
      pending[pending.indexOf(line)] = pending[pending.length - 1];
      pending.pop();
    }
    this.update();
    this.changed.emit(line);
  }

  private describe(): string[] {
    const { iff } = this.chip.cpu;
    const inUse = this.lines.filter(
      ({ source, level, pending, served }) => pending || served > 0 || (level > 0 && source.name !== NON_MASKABLE),
    );
    return [
      iff === NON_MASKABLE_LEVEL ? 'IFF 7: only INTWD is accepted' : `IFF ${iff}: levels from ${iff || 1} are accepted`,
      ...inUse.map(({ source, level, pending, served, dmaChannel }) => {
        const toCpu = level > 0 ? `level ${level}` : 'disabled';
        const route = dmaChannel === undefined ? toCpu : `starts DMA ${dmaChannel}`;
        return `${source.name}: ${route}, served ${served}${pending ? ', pending' : ''}`;
      }),
    ];
  }
}
