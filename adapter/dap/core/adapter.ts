import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Diagnostic } from '../../../base/diagnostics';
import { Emitter } from '../../../base/emitter';
import type { FileSystem } from '../../../base/files';
import { CorrectedChip } from '../../../chip/corrections/corrected-chip';
import type { Input } from '../../../emulator/core/io';
import type { Machine } from '../../../emulator/machine';
import type { DapTransport } from '../../../host/dap-stream';
import { assignment } from '../../debug/expressions/compile';
import { formatValue, type Radix } from '../../debug/expressions/format';
import { ExpressionError } from '../../debug/expressions/parse';
import { scopeOf, type ExpressionScope, type LiveValue } from '../../debug/expressions/values';
import { closeImages } from '../../simulation/launch/launch';
import type { Opened } from '../../simulation/session/firmware';
import type { Session } from '../../simulation/session/session';
import { Client } from './client';
import { Connection } from './connection';
import { ExceptionFilters } from './exception-filters';
import type { LaunchArguments } from './launch-arguments';

/** Of the task that runs from reset. */
export const THREAD_ID = 1;

/** One start of the program. Restart makes a new one. */
export interface Launch extends Opened {
  readonly session: Session;
  readonly args: LaunchArguments;
}

/** What the groups of requests share. Each group is a function that takes this: see `server.ts`. */
export class Adapter extends Connection {
  /** Each group adds those that it serves. */
  readonly capabilities: DebugProtocol.Capabilities = {};
  readonly filters = new ExceptionFilters();
  readonly client: Client;
  /** There is a new session, which has not run yet: the time to listen to it. */
  readonly launched = new Emitter<Launch>();
  /** The session is over, by a restart or for good: the time to release what it used. */
  readonly ended = new Emitter<Launch>();
  /** The user has changed the machine. */
  readonly edited = new Emitter();
  /** The client has sent its list of them, by name. */
  readonly functionBreakpointsSet = new Emitter<readonly string[]>();
  /** A panel has removed one of them, which must not stop a run before the client's next list comes. */
  readonly functionBreakpointRemoved = new Emitter<string>();
  /** What the user can change while debugging. */
  readonly options: { radix: Radix; stepIntoInterrupts: boolean } = { radix: 'hex', stepIntoInterrupts: false };
  /** C has its own default, and follows `radix` once the user has chosen one. */
  radixInC: Radix = 'decimal';
  stepIntoLibrary = false;
  current: Launch | undefined;

  constructor(
    transport: DapTransport,
    readonly files: FileSystem,
  ) {
    super(transport);
    this.client = new Client(files);
  }

  /** Throws before the launch. */
  get launch(): Launch {
    if (!this.current) throw new Error('no program is launched');
    return this.current;
  }

  get session(): Session {
    return this.launch.session;
  }

  /** Before the launch there is no project to correct them. */
  get facts(): CorrectedChip {
    return this.current?.machine.chip.facts ?? new CorrectedChip();
  }

  /** For expressions. */
  get scope(): ExpressionScope & { readonly machine: Machine } {
    return { machine: this.launch.machine, ...scopeOf(this.session) };
  }

  /** For a request that needs the machine as the user sees it. */
  refuseWhileGoingBack(): void {
    if (this.session.searching) throw new Error('the debugger is going back: pause it first');
  }

  /** From a handler: changes the machine for the user, and has the client's views follow. */
  edit(input: Input): void {
    this.refuseWhileGoingBack();
    this.session.input(input);
    this.later(() => {
      this.invalidate(input.kind.startsWith('memory') ? 'variables' : 'all');
      this.edited.emit();
    });
  }

  /** From a handler: stores a number for the user, and says so if the place has not taken it. Throws `ExpressionError`. */
  assign(name: string, place: LiveValue, value: number): void {
    const before = place.get();
    this.edit(assignment(name, place, value));
    const { bits = 32 } = place;
    if (place.get() !== before || before === (value & (2 ** bits - 1)) >>> 0) return;
    const outcome = `${name} still reads ${formatValue(before, bits)}`;
    // Writing an SFR can have its effect elsewhere.
    if (place.sfr) this.print(`${outcome}: the write was made, but the chip does not keep that value.\n`, 'important');
    else throw new ExpressionError(`${outcome}: ${place.isRegister ? 'those bits are fixed' : 'it cannot be written'}`);
  }

  invalidate(area: 'variables' | 'all'): void {
    if (this.client.features.supportsInvalidatedEvent) this.event('invalidated', { areas: [area] });
  }

  /** Replaces what the session has put in Problems from this source. */
  diagnose(source: 'build' | 'rules', diagnostics: readonly Diagnostic[]): void {
    const present = (diagnostic: Diagnostic) => this.client.edits.moved(diagnostic.file, [diagnostic]);
    // A build's are about the text as it is now, and not about the program that may still be running.
    this.event('tlcs900.diagnostics', {
      source,
      diagnostics: source === 'build' ? diagnostics : diagnostics.flatMap(present),
    });
  }

  end(): void {
    const { current } = this;
    this.current = undefined;
    if (!current) return;
    current.session.stop();
    this.ended.emit(current);
    closeImages(current.machine);
  }

  override shutdown(): void {
    this.end();
    super.shutdown();
  }
}
