import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod';
import { hex0x } from '../../../base/hex';
import { sizeOf } from '../../../toolchain/debug-info/symbol-index';
import { watchIdOf } from '../../debug/c/watched-object';
import type { Radix } from '../../debug/expressions/format';
import { ExpressionError } from '../../debug/expressions/parse';
import type { Adapter } from '../core/adapter';
import { Evaluation } from '../views/evaluation';
import type { Item } from '../views/items';
import { References } from '../views/references';
import { scopesOf, Stopwatch } from '../views/scopes';
import { consoleInput } from './inputs';
import { goToLastWrite } from './last-write';

const ACCESS_TYPES: DebugProtocol.DataBreakpointAccessType[] = ['read', 'write', 'readWrite'];

const format = z.object({ hex: z.boolean().optional() }).optional();
const whole = z.number().int().nonnegative();
const frameId = z.number().int().optional();

/** A label starts at its name, so that the watchpoint follows it when the program is rebuilt. */
function watchedPart({ symbol, value }: Item, asAddress = false): { start: string; length: number } {
  if (!symbol && value?.stored?.()) throw new ExpressionError('only an address that the CPU sees can be watched');
  if (symbol) return { start: symbol.name, length: sizeOf(symbol) };
  if (value?.address) return { start: hex0x(value.address(), 6), length: value.sfr?.size ?? value.bits! / 8 };
  if (value && (asAddress || value.bits === undefined)) return { start: hex0x(value.get(), 6), length: 1 };
  throw new ExpressionError('only memory and SFRs can be watched');
}

export function serveVariables(adapter: Adapter): void {
  Object.assign(adapter.capabilities, {
    supportsSetVariable: true,
    supportsSetExpression: true,
    supportsEvaluateForHovers: true,
    supportsValueFormattingOptions: true,
    supportsDataBreakpointBytes: true,
  } satisfies DebugProtocol.Capabilities);

  const references = new References();
  let stopwatch: Stopwatch;
  adapter.launched.on(({ session }) => {
    references.clear();
    stopwatch = new Stopwatch(session);
  });

  const radixOf = (item: Item, given: z.output<typeof format>): Radix => {
    if (given?.hex !== undefined) return given.hex ? 'hex' : 'decimal';
    return item.object ? adapter.radixInC : adapter.options.radix;
  };
  const childOf = (reference: number, name: string): Item => {
    const child = references.childNamed(reference, name);
    if (!child) throw new Error(`there is no variable ${name} there`);
    return child;
  };

  adapter.handle('scopes', z.object({ frameId }), ({ frameId = 1 }) => {
    const { at, view } = new Evaluation(adapter, frameId);
    return {
      scopes: scopesOf(adapter.session, stopwatch, at?.task, view).map(({ item, ...hints }): DebugProtocol.Scope => ({
        name: item.name,
        variablesReference: references.of(item, `scope ${frameId}`),
        ...hints,
      })),
    };
  });

  const page = z.object({
    variablesReference: whole,
    filter: z.enum(['indexed', 'named']).optional(),
    start: whole.optional(),
    count: whole.optional(),
    format,
  });
  adapter.handle('variables', page, (args) => ({
    variables: references
      .children(args.variablesReference, args)
      .map((item) => references.present(item, args.variablesReference, radixOf(item, args.format))),
  }));

  const change = z.object({ value: z.string(), format });
  adapter.handle('setVariable', change.extend({ variablesReference: whole, name: z.string() }), (args) => {
    const item = childOf(args.variablesReference, args.name);
    const radix = radixOf(item, args.format);
    new Evaluation(adapter, undefined).store(item, args.value, radix);
    // A pointer that has been set leads somewhere else.
    return references.present(childOf(args.variablesReference, args.name), args.variablesReference, radix);
  });

  adapter.handle('setExpression', change.extend({ expression: z.string(), frameId }), (args) => {
    const evaluation = new Evaluation(adapter, args.frameId);
    const item = evaluation.itemOf(args.expression);
    const radix = radixOf(item, args.format);
    evaluation.store(item, args.value, radix);
    return references.present(item, `expression ${args.frameId ?? 0}`, radix);
  });

  const question = z.object({ expression: z.string(), frameId, context: z.string().optional(), format });
  adapter.handle('evaluate', question, (args) => {
    const taken = args.context === 'repl' ? consoleInput(adapter, args.expression) : undefined;
    if (taken !== undefined) return { result: taken, variablesReference: 0 };
    const item = new Evaluation(adapter, args.frameId).itemOf(args.expression, args.context === 'repl');
    const { name, value, evaluateName, ...rest } = references.present(
      item,
      `expression ${args.frameId ?? 0}`,
      radixOf(item, args.format),
    );
    return { result: value, ...rest };
  });

  const watchable = z.object({
    variablesReference: whole.optional(),
    name: z.string(),
    frameId,
    bytes: whole.optional(),
    asAddress: z.boolean().optional(),
  });
  const watchOf = ({ variablesReference, name, frameId, bytes, asAddress }: z.output<typeof watchable>) => {
    const item = variablesReference ? childOf(variablesReference, name) : new Evaluation(adapter, frameId).itemOf(name);
    const described = (what: string, size: number) => (size > 1 ? `${what} (${size} bytes)` : what);
    if (item.object) {
      const what = item.expression ?? name;
      const { id, size, canPersist } = watchIdOf(adapter.session, what, item.object, { bytes, asAddress });
      return { dataId: id, description: described(what, size), canPersist };
    }
    const { start, length } = watchedPart(item, asAddress);
    return { dataId: `${start}/${bytes ?? length}`, description: described(name, bytes ?? length), canPersist: true };
  };
  adapter.handle('dataBreakpointInfo', watchable, (args) => {
    try {
      return { ...watchOf(args), accessTypes: ACCESS_TYPES };
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      return { dataId: null, description: error.message };
    }
  });

  adapter.handle('tlcs900.lastWrite', watchable, (args) => goToLastWrite(adapter, args.name, watchOf(args).dataId));
}
