import type { Unsubscribe } from '../../../base/emitter';
import { parseInteger } from '../../../base/numbers';
import { ADDRESS_SPACE, isAddress } from '../../../chip/memory-map';
import { functionsOf } from '../../../toolchain/debug-info/function-index';
import type { LineStart } from '../../../toolchain/debug-info/line-index';
import { locationOf, placeOf } from '../../../toolchain/debug-info/place';
import type { ProgramSymbol, SourceLine, SourceStatement } from '../../../toolchain/object/program';
import { isWatchId, WatchedObject } from '../c/watched-object';
import type { DebugSession } from '../core/debug-session';
import { describePlace } from '../core/frames';
import type { StopCause } from '../core/stops';
import type { WatchedAccess } from '../core/target';
import { compileExpression } from '../expressions/compile';
import { formatValue } from '../expressions/format';
import { ExpressionError } from '../expressions/parse';
import { scopeOf } from '../expressions/values';
import { breakAt } from './break-at';
import { Trigger, type Conditions, type Surroundings } from './trigger';
import { watchObject } from './watch-object';

export type BreakpointLocation =
  | ({ readonly kind: 'line' } & SourceStatement)
  /** A label, any expression for an address, or the name of an interrupt source. */
  | { readonly kind: 'function'; readonly name: string }
  | { readonly kind: 'instruction'; readonly address: number }
  /** `range` is a label or an address, then `/` and a length in bytes. */
  | { readonly kind: 'data'; readonly range: string; readonly access: 'read' | 'write' | 'readWrite' };

export type BreakpointRequest = BreakpointLocation & Conditions;

/** A user's breakpoint in one session. */
export class Breakpoint {
  /** Where it has ended up. */
  source: SourceLine | undefined;
  /** Only if it is on one statement of its line. */
  column: number | undefined;
  address: number | undefined;
  /** Why it is not set. */
  problem: string | undefined;
  private readonly undo: Unsubscribe[] = [];

  constructor(
    private readonly session: DebugSession,
    readonly id: number,
    private readonly request: BreakpointRequest,
    private readonly log: (text: string) => void,
  ) {
    try {
      if (request.kind === 'line') this.atLine(request);
      else if (request.kind === 'function') this.atName(request.name.trim());
      else if (request.kind === 'instruction') this.atAddress(request.address, 'instruction breakpoint');
      else if (isWatchId(request.range)) this.onObject(request);
      else this.onData(request);
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      this.problem = error.message;
    }
  }

  remove(): void {
    for (const undo of this.undo.splice(0)) undo();
  }

  private trigger(surroundings: Surroundings = {}): Trigger {
    const trigger = new Trigger(this.session, this.request, surroundings, this.log);
    this.undo.push(this.session.futureDropped.on((states) => trigger.hitCount?.forgetAfter(states)));
    return trigger;
  }

  private cause(reason: string, more: Partial<StopCause>): StopCause {
    return { reason, breakpointIds: [this.id], ...more };
  }

  private atLine(place: SourceStatement): void {
    const { lines } = this.session.firmware;
    this.source = lines.codeLineFrom(place);
    const statement =
      place.column !== undefined && this.source?.line === place.line ? lines.statementAround(place) : [];
    this.column = statement.at(0)?.column;
    if (statement.length > 0) this.atStarts(statement, 'breakpoint');
    else if (this.source) this.atStarts(lines.startsOf(this.source), 'breakpoint');
    else if (lines.codeLines(place.file).length > 0) this.problem = 'there is no code at this line';
    else this.problem = 'the program has no code from this file';
  }

  private atName(name: string): void {
    const { target, firmware } = this.session;
    const compiled = functionsOf(firmware.program).bodiesOf(name);
    if (compiled.length > 0) return this.atCode(compiled);
    const symbol = firmware.symbols.named(name);
    const source = target.interruptSources.find((other) => other.name === name.toUpperCase());
    if (symbol && symbol.kind !== 'constant') return this.atLabel(symbol);
    if (!source) {
      const address = symbol?.value ?? compileExpression(name, scopeOf(this.session)).get();
      return this.atAddress(address, 'function breakpoint');
    }
    const trigger = this.trigger();
    const cause = () => this.cause('function breakpoint', { description: `Entered ${source.name}` });
    const check = () => trigger.fire(cause);
    this.undo.push(target.onInterrupt((accepted) => accepted === source && this.session.stops.checkAfterStep(check)));
  }

  private atLabel(label: ProgramSymbol): void {
    if (!isAddress(label.value)) throw new ExpressionError('an address is from 0 to FFFFFFH');
    const code = locationOf(label);
    this.atCode([{ ...code, macroDepth: this.session.firmware.lines.entryDepthAt(placeOf(code)) }]);
  }

  private atCode(starts: readonly LineStart[]): void {
    this.source = this.session.firmware.lines.macroStackAt(placeOf(starts[0])).at(starts[0].macroDepth);
    this.atStarts(starts, 'function breakpoint');
  }

  /** It hits whatever bank or overlay is there, so it has a line only if no other code can be. */
  private atAddress(address: number, reason: string): void {
    if (!isAddress(address)) throw new ExpressionError('an address is from 0 to FFFFFFH');
    const { firmware, view, stops } = this.session;
    const rivals = view.overlays.at(address);
    const place = rivals.length === 1 ? address + rivals[0].loadOffset : view.placeOf(address);
    if (rivals.length === 1) this.source = firmware.lines.macroStackAt(place).at(firmware.lines.entryDepthAt(place));
    this.address = address;
    const trigger = this.trigger({ near: place });
    this.undo.push(stops.addBreakpoint([address], () => trigger.fire(() => this.cause(reason, {}))));
  }

  private atStarts(starts: readonly LineStart[], reason: string): void {
    this.address = starts[0].address;
    const trigger = this.trigger({ near: placeOf(starts[0]), macroDepth: starts[0].macroDepth });
    const hit = ({ macroDepth }: LineStart) => trigger.fire(() => this.cause(reason, { macroDepth }));
    this.undo.push(breakAt(this.session, starts, hit, (start) => trigger.guardAt(placeOf(start))));
  }

  private onObject({ range, access }: BreakpointLocation & { kind: 'data' }): void {
    const object = new WatchedObject(this.session, range);
    const trigger = this.trigger({ watched: object });
    const fire = (description: string) => trigger.fire(() => this.cause('data breakpoint', { description }));
    this.undo.push(watchObject(this.session, object, access, fire, this.log));
  }

  private onData({ range, access }: BreakpointLocation & { kind: 'data' }): void {
    const { target, stops, firmware, view } = this.session;
    const [name, length = '1'] = range.split('/');
    const label = firmware.symbols.named(name);
    const start = label?.value ?? target.facts.sfrNamed(name)?.address ?? parseInteger(name);
    if (start === undefined) throw new ExpressionError(`the program has no label ${name}`);
    const end = start + (parseInteger(length) ?? 0);
    if (end <= start || start < 0 || end > ADDRESS_SPACE)
      throw new ExpressionError('the range is not within 0 to FFFFFFH');
    const trigger = this.trigger({ watched: {} });
    let isWaiting = false;
    const hit = (seen: WatchedAccess) => {
      if (isWaiting || (label && !seen.write && view.outOfView(label))) return;
      const before = target.peek(seen.address, seen.size);
      const instruction = target.instructionAddress;
      isWaiting = stops.checkAfterStep(() => {
        isWaiting = false;
        return trigger.fire(() =>
          this.cause('data breakpoint', { description: this.describe(seen, before, instruction) }),
        );
      });
    };
    this.undo.push(target.addWatchpoint({ start, end, reads: access !== 'write', writes: access !== 'read', hit }));
  }

  private describe(
    { address, size, write, value, master }: WatchedAccess,
    before: number,
    instruction: number,
  ): string {
    const { session } = this;
    const place = session.target.facts.sfrAt(address, write ? 'write' : 'read')?.name ?? session.view.describe(address);
    const by = master === 'CPU' ? describePlace(session, instruction) : master;
    const shown = (number: number) => formatValue(number, 8 * size);
    return write
      ? `Write of ${shown(value)} over ${shown(before)} at ${place}, by ${by}`
      : `Read of ${shown(value)} at ${place}, by ${by}`;
  }
}
