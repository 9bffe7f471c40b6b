import * as z from 'zod';
import { PIN_INTERRUPTS } from '../../../chip/pins';
import type { Board, Pin, Storage, Timer } from '../../../types/tlcs900-part';
import { ANALOGUE_CHANNELS } from '../../peripherals/adc/converter';
import { driveFor, DRIVES, type Drive } from '../../pins/pin';
import { pinSchema } from '../../pins/pin-schema';
import type { PartCode, PartContext } from '../common/part';
import { partInputs } from '../common/part-inputs';
import { checkImageSettings, imageSettings, paddedImage } from '../storage/image-settings';
import { SparseStorage } from '../storage/sparse-storage';
import { byteList, checked, finiteNumber, functionSchema, nameSchema, shown } from './arguments';
import { joinBus, joinI2c, joinSpi, joinUart } from './buses';
import { PartRunner, type Handler } from './part-runner';
import * as widgets from './widgets';

export interface ModelOptions {
  /** Where the code comes from, for a part of the user's. */
  readonly code?: PartCode;
  /** The heading in the Board panel, which parts of one kind may share. By default it is the part's name. */
  readonly group?: string;
  /** For a built-in part that saved states know under this name: its state is kept there, as plain data. */
  readonly stateName?: string;
}

interface DeclaredInput {
  readonly take: Handler;
  readonly refusal?: (value: unknown) => string | undefined;
}

/** A part that fires more often than this would all but stop the emulator. */
const MIN_PERIOD_SECONDS = 1e-7;
const MAX_SECONDS = 1e6;
const MAX_LOG_CHARACTERS = 2000;

const channelSchema = z
  .int()
  .min(0)
  .max(ANALOGUE_CHANNELS - 1);
const storageSizeSchema = z
  .int()
  .min(1)
  .max(2 ** 40);
const storageSchema = z
  .strictObject({ blank: z.int().min(0).max(0xff).default(0xff), ...imageSettings('its contents') })
  .superRefine(checkImageSettings);

const acceptPartInputs = partInputs(
  'part',
  z.strictObject({ name: z.string(), input: z.string(), value: z.unknown().optional() }),
);

function driveOf(given: unknown): Drive {
  if (typeof given === 'boolean' || given === 0 || given === 1) return driveFor(Boolean(given));
  const drive = DRIVES.find((name) => name === given);
  if (!drive) throw new Error(`a pin's drive is true, false, 0, 1 or one of ${DRIVES.join(', ')}, not ${shown(given)}`);
  return drive;
}

function logText(value: unknown): string {
  if (value instanceof Error) return value.message;
  if (typeof value !== 'object' || value === null) return String(value);
  const plain = (_: string, item: unknown) => {
    if (ArrayBuffer.isView(item) || item instanceof Map || item instanceof Set) return [...(item as Iterable<unknown>)];
    return typeof item === 'bigint' ? String(item) : item;
  };
  return JSON.stringify(value, plain);
}

/** A part that is written against the public interface, be it the user's or built in. */
export class PartModel {
  readonly group: string;
  readonly widgets: widgets.Widget[] = [];
  /** The pins that its wires and contacts join. */
  readonly connectedPins = new Set<string>();
  private readonly runner: PartRunner;
  private readonly inputs = new Map<string, DeclaredInput>();
  private timerCount = 0;
  private storageCount = 0;
  private usesUart = false;

  /** Throws `InputError` if a user's `attach` does. */
  constructor(
    private readonly context: PartContext,
    private readonly options: ModelOptions,
    attach: (board: Board, model: PartModel) => unknown,
  ) {
    this.group = options.group ?? context.name;
    this.runner = new PartRunner(context, options.code);
    this.runner.attach(() => attach(this.createBoard(), this));
    if (this.inputs.size === 0 && !options.code) return;
    acceptPartInputs(context.chip, context.name, {
      refusal: ({ input, value }) => this.refusalOf(input, value),
      take: ({ input, value }) => this.give(input, structuredClone(value)),
    });
  }

  /** It is the user's JavaScript. */
  get isOwn(): boolean {
    return this.options.code !== undefined;
  }

  start(): void {
    this.runner.start();
  }

  /** Throws `InputError` if its state cannot be saved. */
  checkState(): void {
    this.runner.checkState();
  }

  /** Calls the handler of one of its inputs, with no check of the value. */
  give(input: string, value: unknown): void {
    this.inputs.get(input)!.take(value);
  }

  private refusalOf(input: string, value: unknown): string | undefined {
    const declared = this.inputs.get(input);
    if (declared) return declared.refusal?.(value);
    const others = this.inputs.size > 0 ? `, only: ${[...this.inputs.keys()].join(', ')}` : '';
    return `"${this.context.name}" has no input "${input}"${others}`;
  }

  /** It holds nothing but the public interface, and its methods need no `this`. */
  private createBoard(): Board {
    const { runner } = this;
    const { name, chip } = this.context;
    const declaring =
      <Arguments extends unknown[], Result>(method: string, declare: (...given: Arguments) => Result) =>
      (...given: Arguments) => {
        runner.declaring(`board.${method}`);
        return declare(...given);
      };
    const widget = (method: string, create: (runner: PartRunner, label: string, given: unknown) => widgets.Widget) =>
      declaring(method, (label: unknown, given: unknown) => {
        this.widgets.push(create(runner, checked(`board.${method}`, nameSchema, label), given));
      });
    return Object.freeze({
      name,
      get now() {
        return runner.observed('board.now', chip.scheduler.seconds);
      },
      state: <T extends object>(initial: T) => this.keep(initial),
      storage: declaring('storage', (size: unknown, options: unknown = {}) => this.createStorage(size, options)),
      pin: (pin) => this.pinNamed(pin),
      connect: declaring('connect', this.connect.bind(this)),
      analogue: declaring('analogue', this.driveAnalogue.bind(this)),
      spi: declaring('spi', joinSpi.bind(undefined, runner)),
      i2c: declaring('i2c', joinI2c.bind(undefined, runner)),
      uart: declaring('uart', (device?: unknown) => {
        this.usesUart = true;
        return joinUart(runner, device);
      }),
      bus: declaring('bus', joinBus.bind(undefined, runner)),
      timer: declaring('timer', this.createTimer.bind(this)),
      input: declaring('input', (input: unknown, handler: unknown) =>
        this.addInput(checked('board.input', nameSchema, input), handler),
      ),
      log: (...values) => this.log(values),
      readout: widget('readout', widgets.readoutWidget),
      slider: widget('slider', (_, label, slider) => this.createSlider(label, slider)),
      button: widget('button', (_, label, button) => this.createButton(label, button)),
      light: widget('light', widgets.lightWidget),
      display: widget('display', widgets.displayWidget),
    } satisfies Board);
  }

  private keep<T extends object>(data: T): T {
    const { runner } = this;
    const { stateName } = this.options;
    runner.declaring('board.state');
    if (typeof data !== 'object' || data === null) throw new Error('board.state takes an object, as in { count: 0 }');
    if (stateName === undefined) runner.keep(data);
    else {
      this.context.chip.registry.add<T>(stateName, {
        save: () => structuredClone(data),
        restore: (saved) => {
          Object.assign(data, structuredClone(saved));
          runner.restored();
        },
      });
    }
    return data;
  }

  private createStorage(written: unknown, options: unknown): Storage {
    const { context, runner } = this;
    const size = checked('board.storage', storageSizeSchema, written);
    const settings = checked('board.storage', storageSchema, options);
    const { blank, writable } = settings;
    const image = paddedImage(size, settings, context);
    const name = `part ${context.name}: storage ${++this.storageCount}`;
    const storage = new SparseStorage(name, { size, blank, image, writable }, context.chip.registry);
    const within = (offset: number, length: number) => {
      if (Number.isInteger(offset) && offset >= 0 && offset + length <= size) return offset;
      throw new RangeError(`${length} bytes at ${shown(offset)} are not within the storage's ${size}`);
    };
    return {
      size,
      read: (offset) => storage.readByte(within(offset, 1)),
      write(offset, data) {
        const bytes = byteList(data, 'storage.write');
        within(offset, bytes.length);
        const sum = bytes.reduce((total, byte) => total + byte, offset);
        if (runner.mayAct('storage.write', sum)) storage.write(offset, bytes);
      },
    };
  }

  private pinNamed(name: unknown): Pin {
    const { runner } = this;
    const pin = this.context.peripherals.ports.pin(checked('board.pin', pinSchema, name));
    return {
      get level() {
        return runner.observed('pin.level', pin.level);
      },
      drive(given: unknown) {
        if (typeof given !== 'function') {
          throw new Error('pin.drive takes a function of the state, as in pin.drive(() => state.isReady)');
        }
        runner.declaring('pin.drive');
        const compute = () => driveOf((given as () => unknown)());
        const drive = runner.output(compute, 'open', () => pin.driveChanged());
        runner.whenStarted(() => pin.attach({ drive: () => drive.value }));
      },
      onEdge(given: unknown) {
        runner.declaring('pin.onEdge');
        const handler = runner.handler(checked('pin.onEdge', functionSchema, given));
        runner.whenStarted(() => pin.observe(handler));
      },
    };
  }

  private connect(first: unknown, second: unknown, given: unknown = () => true): void {
    const { ports } = this.context.peripherals;
    const [pin, other] = [first, second].map((name) => ports.pin(checked('board.connect', pinSchema, name)));
    const isClosed = checked('board.connect', functionSchema, given);
    this.connectedPins.add(pin.name).add(other.name);
    let relink = () => {};
    const closed = this.runner.output(
      () => Boolean(isClosed()),
      false,
      () => relink(),
    );
    this.runner.whenStarted(() => (relink = pin.link(other, () => closed.value)));
  }

  private driveAnalogue(written: unknown, given: unknown): void {
    const { peripherals, wiring } = this.context;
    const driven = checked('board.analogue', channelSchema, written);
    const get = checked('board.analogue', functionSchema, given);
    const volts = this.runner.output(
      () => finiteNumber(get(), `the voltage on AN${driven}`),
      0,
      () => {},
    );
    peripherals.adc.connect((channel) => (channel === driven ? volts.value / wiring.referenceVolts : undefined));
    this.runner.prepare = () => peripherals.adc.catchUp();
  }

  private createTimer(given: unknown): Timer {
    const { runner } = this;
    const { scheduler, clocks, registry } = this.context.chip;
    const handler = runner.handler(checked('board.timer', functionSchema, given));
    const name = `part ${this.context.name}: timer ${++this.timerCount}`;
    const state = registry.keep(name, { periodTicks: 0 });
    const canWake = () => runner.drivesAnything || this.usesUart;
    const fire = () => {
      if (state.periodTicks > 0) alarm.after(state.periodTicks);
      handler();
    };
    const alarm = clocks.outside.alarm(name, fire, {
      survivesReset: true,
      // A part that ticks for ever must not keep a program from ending.
      get periodic() {
        return canWake() ? PIN_INTERRUPTS : [];
      },
    });
    const set = (method: string, seconds: unknown, repeats: boolean) => {
      const time = finiteNumber(seconds, method);
      if (time < 0 || time > MAX_SECONDS) throw new RangeError(`${method} takes from 0 to ${MAX_SECONDS} seconds`);
      if (!runner.mayAct(method, time)) return;
      const ticks = scheduler.ticksIn(Math.max(time, MIN_PERIOD_SECONDS));
      state.periodTicks = repeats ? ticks : 0;
      alarm.after(ticks);
    };
    return {
      after: (seconds) => set('timer.after', seconds, false),
      every: (seconds) => set('timer.every', seconds, true),
      cancel: () => void (runner.mayAct('timer.cancel', -1) && alarm.cancel()),
    };
  }

  private addInput(name: string, handler: unknown, refusal?: DeclaredInput['refusal']): void {
    if (this.inputs.has(name)) throw new Error(`the part has an input, slider or button "${name}" already`);
    this.inputs.set(name, { take: this.runner.handler(checked('board.input', functionSchema, handler)), refusal });
  }

  private createSlider(name: string, given: unknown): widgets.Widget {
    const slider = checked('board.slider', widgets.sliderSchema, given);
    const { min, max } = slider;
    this.addInput(name, slider.set, (value) =>
      typeof value === 'number' && value >= min && value <= max
        ? undefined
        : `"${name}" takes a number from ${min} to ${max}, not ${shown(value)}`,
    );
    return widgets.sliderWidget(this.runner, name, slider);
  }

  private createButton(name: string, given: unknown): widgets.Widget {
    const button = checked('board.button', widgets.buttonSchema, given);
    this.addInput(name, button.set, (value) =>
      typeof value === 'boolean' ? undefined : `"${name}" takes true or false, not ${shown(value)}`,
    );
    return widgets.buttonWidget(this.runner, name, button);
  }

  private log(values: readonly unknown[]): void {
    if (!this.runner.isActing) return;
    const { name, reports } = this.context;
    reports.add({ kind: 'log', part: name, message: values.map(logText).join(' ').slice(0, MAX_LOG_CHARACTERS) });
  }
}
