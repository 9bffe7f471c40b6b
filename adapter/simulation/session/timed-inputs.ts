import * as z from 'zod';
import { InputError } from '../../../base/diagnostics';
import type { FileSystem } from '../../../base/files';
import { JsonFile } from '../../../base/json-file';
import { readText } from '../../../base/text';
import { RejectedInput, type Input } from '../../../emulator/core/io';
import type { Machine } from '../../../emulator/machine';
import type { RunOperation } from '../../debug/core/run-control';
import type { Session } from './session';

const TIMED_INPUTS_VERSION = 1;
const MAX_MEGABYTES = 8;

export interface TimedInput {
  /** Emulated time. */
  readonly seconds: number;
  readonly input: Input;
}

const fileSchema = z.strictObject({
  version: z.literal(TIMED_INPUTS_VERSION),
  inputs: z.array(z.looseObject({ ms: z.number().min(0), kind: z.string() })),
});

/** An input as a user writes it, where serial bytes may be `text`, checked against a board. Throws `RejectedInput`. */
function checkedInput(written: Input, { chip }: Machine): Input {
  const { text, ...rest } = written;
  const isText = written.kind === 'uart' && text !== undefined;
  if (isText && typeof text !== 'string') throw new RejectedInput('uart.text: expected text in double quotes');
  if (isText && 'bytes' in rest) throw new RejectedInput('uart: give "text" or "bytes", not both');
  const input = isText ? { ...rest, bytes: [...new TextEncoder().encode(text as string)] } : written;
  chip.inputs.prepare(input);
  return input;
}

/** In order of time, which counts from where the machine stands. Throws `InputError`. */
export function readTimedInputs(path: string, machine: Machine, files: FileSystem): TimedInput[] {
  const file = files.path.resolve(path);
  const text = readText(file, files)?.text;
  if (text === undefined) throw new InputError('there is no such file', { file });
  if (text.length > MAX_MEGABYTES * 2 ** 20)
    throw new InputError(`the file of inputs is over the limit of ${MAX_MEGABYTES} MB`, { file });
  const json = new JsonFile(file, text);
  json.refuseNewerThan(TIMED_INPUTS_VERSION);
  const start = machine.chip.scheduler.seconds;
  const inputs = json.parse([], fileSchema).inputs.map(({ ms, ...written }, index) => {
    try {
      return { seconds: start + ms / 1000, input: checkedInput(written, machine) };
    } catch (error) {
      throw error instanceof RejectedInput ? json.errorAt(['inputs', index], error.message) : error;
    }
  });
  return inputs.sort((a, b) => a.seconds - b.seconds);
}

/** Gives a session its inputs, each at the first boundary between instructions at or after its time. */
export class InputPlayer {
  private next = 0;

  constructor(
    private readonly session: Session,
    private readonly inputs: readonly TimedInput[],
  ) {}

  /** Runs up to the last input before a time, or up to that time if inputs lie beyond it. It can be begun again. */
  *playing(untilSeconds = Infinity): RunOperation<void> {
    while (this.next < this.inputs.length) {
      const { seconds, input } = this.inputs[this.next];
      yield* this.session.running({ untilSeconds: Math.min(seconds, untilSeconds) });
      if (seconds > untilSeconds) return;
      this.next++;
      this.session.input(input);
      // The input may have given a cause to stop.
      yield;
    }
  }
}
