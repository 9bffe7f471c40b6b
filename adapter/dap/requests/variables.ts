import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod';
import { hex0x } from '../../../base/hex';
import { sizeOf } from '../../../toolchain/debug-info/symbol-index';
import { splitRadix, type Radix } from '../../debug/expressions/format';
import { ExpressionError } from '../../debug/expressions/parse';
import type { Adapter } from '../core/adapter';
import { editedNumber } from '../views/edited-text';
import { expressionItem, type Item, type ViewScope } from '../views/items';
import { References } from '../views/references';
import { scopesOf, Stopwatch } from '../views/scopes';
import { frameWithId } from '../views/threads';
import { consoleInput } from './inputs';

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

  const radixOf = (given: z.output<typeof format>): Radix =>
    given?.hex === undefined ? adapter.options.radix : given.hex ? 'hex' : 'decimal';
  const scopeIn = (frame: number | undefined): ViewScope => ({
    ...adapter.scope,
    near: frame !== undefined && frame > 1 ? frameWithId(adapter.session, frame)?.frame.place : undefined,
  });
  const childOf = (reference: number, name: string): Item => {
    const child = references.childNamed(reference, name);
    if (!child) throw new Error(`there is no variable ${name} there`);
    return child;
  };
  const store = (item: Item, text: string, scope: ViewScope, radix: Radix) => {
    const { name, value: place } = item;
    if (!place) throw new ExpressionError(`${name} cannot be set as a whole`);
    adapter.assign(name, place, editedNumber(text, item.text(radix), place, scope));
  };

  adapter.handle('scopes', z.object({ frameId }), (args) => ({
    scopes: scopesOf(adapter.session, stopwatch, frameWithId(adapter.session, args.frameId)?.task).map(
      ({ item, ...hints }): DebugProtocol.Scope => ({
        name: item.name,
        variablesReference: references.of(item, 'scope'),
        ...hints,
      }),
    ),
  }));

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
      .map((item) => references.present(item, args.variablesReference, radixOf(args.format))),
  }));

  const change = z.object({ value: z.string(), format });
  adapter.handle('setVariable', change.extend({ variablesReference: whole, name: z.string() }), (args) => {
    const item = childOf(args.variablesReference, args.name);
    store(item, args.value, adapter.scope, radixOf(args.format));
    return references.present(item, args.variablesReference, radixOf(args.format));
  });

  adapter.handle('setExpression', change.extend({ expression: z.string(), frameId }), (args) => {
    const scope = scopeIn(args.frameId);
    const { text, radix = radixOf(args.format) } = splitRadix(args.expression);
    const item = expressionItem(text, scope);
    store(item, args.value, scope, radix);
    return references.present(item, 'expression', radix);
  });

  const question = z.object({ expression: z.string(), frameId, context: z.string().optional(), format });
  adapter.handle('evaluate', question, (args) => {
    const taken = args.context === 'repl' ? consoleInput(adapter, args.expression) : undefined;
    if (taken !== undefined) return { result: taken, variablesReference: 0 };
    const scope = scopeIn(args.frameId);
    const { text, radix = radixOf(args.format) } = splitRadix(args.expression);
    // Only the console assigns: elsewhere, as in the assembler, `=` compares.
    const [, target, source] = (args.context === 'repl' && /^([^=<>!]+)=(?!=)(.*)$/s.exec(text)) || [];
    const item = expressionItem(target ?? text, scope);
    if (source !== undefined) store(item, source, scope, radix);
    const { name, value, evaluateName, ...rest } = references.present(item, 'expression', radix);
    return { result: value, ...rest };
  });

  const watchable = z.object({
    variablesReference: whole.optional(),
    name: z.string(),
    frameId,
    bytes: whole.optional(),
    asAddress: z.boolean().optional(),
  });
  adapter.handle('dataBreakpointInfo', watchable, (args) => {
    const { variablesReference, name, bytes, asAddress } = args;
    const scope = scopeIn(args.frameId);
    try {
      const item = variablesReference ? childOf(variablesReference, name) : expressionItem(name, scope);
      const { start, length } = watchedPart(item, asAddress);
      const size = bytes ?? length;
      const description = size > 1 ? `${name} (${size} bytes)` : name;
      return { dataId: `${start}/${size}`, description, accessTypes: ACCESS_TYPES, canPersist: true };
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      return { dataId: null, description: error.message };
    }
  });
}
