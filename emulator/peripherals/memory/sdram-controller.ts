import { formatSeconds } from '../../../base/units';
import { RAM_END } from '../../../chip/memory-map';
import { busCycles, type AccessType } from '../../bus/route';
import type { Field } from '../../bus/sfr/field';
import type { Chip } from '../../core/chip';
import type { Alarm } from '../../time/alarm';
import type { MemoryController } from './memory-controller';
import { readSdramTiming, SDRAM_WIDTH, type SdramTiming } from './sdram-timing';

/** Refreshes take their time from the CPU in batches, at least this many states apart, so that events stay rare. */
const REFRESH_BATCH_STATES = 1024;

/** Commands and refresh (3.10). The memory keeps its contents whether or not it is refreshed. */
export class SdramController {
  private readonly enabled: Field;
  private readonly autoRefresh: Field;
  private readonly command: Field;
  private readonly refreshInterval: () => number | undefined;
  private readonly refresh: Alarm;
  private readonly state: { selfRefresh: boolean; asleep: boolean };
  /** The memory's own state, which a reset of the chip leaves alone. */
  private readonly memory: { initialised: boolean };
  private knownTiming: SdramTiming | undefined;

  constructor(
    private readonly chip: Chip,
    private readonly memoryController: MemoryController,
  ) {
    const { sfrs, clocks, registry } = chip;
    this.enabled = sfrs.field('SDACR.SMAC');
    this.autoRefresh = sfrs.field('SDRCR.SRC');
    this.command = sfrs.field('SDCMM.SCMM');
    this.refreshInterval = sfrs.field('SDRCR.SRS').decoder('states');
    this.state = chip.state('SDRAM controller', () => ({ selfRefresh: false, asleep: false }));
    this.memory = registry.keep('SDRAM mode register', { initialised: false });
    this.refresh = clocks.system.alarm('SDRAM refresh', () => {
      chip.arbiter.take(this.batchSize * this.timing.refresh, 'sdram');
      this.scheduleRefresh();
    });

    const forgetTiming = () => (this.knownTiming = undefined);
    for (const name of ['SDACR', 'SDCISR']) sfrs.register(name).onWrite(forgetTiming);
    registry.restored.on(forgetTiming);
    this.autoRefresh.register.onWrite(() => this.scheduleRefresh());
    this.command.register.onWrite(() => this.runCommand());
    const exitsWithHalt = sfrs.field('SDRCR.SSAE');
    clocks.changed.on(() => {
      const asleep = clocks.mode !== 'RUN';
      if (asleep === this.state.asleep) return;
      this.state.asleep = asleep;
      if (!asleep && exitsWithHalt.isSet) this.leaveSelfRefresh();
      this.scheduleRefresh();
    });
    chip.wasReset.on((kind) => {
      forgetTiming();
      if (kind === 'power-on') this.memory.initialised = false;
    });
    chip.describe('SDRAMC', () => this.describe());
  }

  /** Why the memory does not answer. What the chip does in these cases is not known. */
  get obstacle(): string | undefined {
    if (!this.enabled.isSet) return 'SDACR.SMAC is 0';
    if (!this.memory.initialised) return 'it has not had the initialisation command of SDCMM';
    return this.state.selfRefresh ? 'it is in self refresh' : undefined;
  }

  /** In use, but with neither kind of refresh: a real memory would lose its contents. */
  get lacksRefresh(): boolean {
    return this.obstacle === undefined && !(this.autoRefresh.isSet && this.chip.clocks.system.running);
  }

  /** Whether an access goes to a block of the SDRAM type. */
  holds(address: number, accessType: AccessType): boolean {
    const { memoryController } = this;
    if (address < RAM_END || memoryController.isInBootRom(address)) return false;
    return memoryController.destinationOf(address, accessType).select === 'SDCS';
  }

  /** Of one access in a full-page burst, which starts again with each page. */
  burstStates(address: number, size: number, first: boolean): number {
    const { burstStart, pageBytes } = this.timing;
    return busCycles(SDRAM_WIDTH, address, size) + (first || address % pageBytes === 0 ? burstStart : 0);
  }

  private get timing(): SdramTiming {
    return (this.knownTiming ??= readSdramTiming(this.chip.sfrs));
  }

  private get batchSize(): number {
    return Math.ceil(REFRESH_BATCH_STATES / this.refreshInterval()!);
  }

  /** Batches keep to a fixed grid, so that short spells between HALTs pay their share. A halted CPU loses nothing. */
  private scheduleRefresh(): void {
    if (!this.autoRefresh.isSet || this.state.selfRefresh || this.state.asleep) return this.refresh.cancel();
    const period = this.batchSize * this.refreshInterval()!;
    this.refresh.after(period - (this.chip.clocks.system.now % period));
  }

  private runCommand(): void {
    const { arbiter, bus } = this.chip;
    const command = this.command.setting('sdram command');
    if (command === 'enter self refresh') {
      this.state.selfRefresh = true;
      this.scheduleRefresh();
      return bus.remap();
    }
    if (command === 'exit self refresh') this.leaveSelfRefresh();
    if (command === 'precharge') arbiter.take(this.timing.precharge, 'sdram');
    if (command === 'initialise') {
      this.memory.initialised = true;
      arbiter.take(this.timing.initialisation, 'sdram');
      bus.remap();
    }
    this.command.value = 0;
  }

  private leaveSelfRefresh(): void {
    if (!this.state.selfRefresh) return;
    this.state.selfRefresh = false;
    this.command.value = 0;
    this.chip.arbiter.take(this.timing.refresh, 'sdram');
    this.scheduleRefresh();
    this.chip.bus.remap();
  }

  private describe(): string[] {
    if (!this.enabled.isSet) return ['Off'];
    if (this.state.selfRefresh) return ['Self refresh'];
    const interval = this.refreshInterval()!;
    const every = formatSeconds(interval / this.chip.clocks.systemHz);
    const share = ((100 * this.timing.refresh) / interval).toFixed(1);
    return [
      this.memory.initialised ? 'Ready' : 'Not initialised',
      this.autoRefresh.isSet ? `Refresh every ${every}, taking an estimated ${share}% of the bus` : 'No refresh',
    ];
  }
}
