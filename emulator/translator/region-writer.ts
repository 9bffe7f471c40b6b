import type { Decoded } from '../cpu/decoded';
import { STEP } from '../trace';
import { DEVICE_CALL_PARAMETERS } from './device-access';
import { EXIT, Frame, LOCAL, PARAMETERS } from './frame';
import type { Block, RegionPlan } from './region-plan';
import { StepWriter, type Specialisation } from './step-writer';
import { templateFor } from './templates';
import {
  add,
  atMost,
  below,
  block,
  branch,
  branchTable,
  compileModule,
  equal,
  getLocal,
  loop,
  setLocal,
  subtract,
  when,
  type Code,
  type Label,
  type Value,
} from './wasm';

/** Runs a region from the start of a group, for at most `budget` states. Returns PC, with an `EXIT` in the top byte. */
export type RegionFunction = (group: number, budget: number, flags: number) => number;

/** Up to this many return addresses are compared at each RET, where the processor predicts them best. */
const INLINE_RETURNS = 4;

interface Position {
  readonly block: Block;
  readonly group: number;
  /** Forward branches go to the end of a structure with this label. */
  readonly label: Label;
}

const statesOf = (steps: readonly Decoded[]) => steps.reduce((total, { states }) => total + states, 0);

/** A block may run only with a larger budget than this: then its last instruction starts before the deadline. */
export function leadStates({ steps }: Block): number {
  return statesOf(steps.slice(0, -1));
}

/**
 * Lays a region out as one function. Groups follow each other in address order, so a forward jump is a branch. A jump
 * back to a loop's start is a branch too; any other goes through a table at the top, which also serves the entries.
 */
class RegionWriter {
  private readonly frame: Frame;
  private readonly positions = new Map<number, Position>();
  private readonly exit: Label = Symbol();
  private readonly dispatch: Label = Symbol();
  private readonly loopStart: Label = Symbol();
  private readonly returned: Label = Symbol();

  constructor(
    private readonly plan: RegionPlan,
    private readonly specialisation: Specialisation,
  ) {
    this.frame = new Frame(specialisation.bank);
    plan.groups.forEach((blocks, group) => {
      for (const each of blocks) this.positions.set(each.address, { block: each, group, label: Symbol() });
    });
  }

  compile(): WebAssembly.Module {
    const { groups } = this.plan;
    const labelOf = ({ address }: Block) => this.positions.get(address)!.label;
    const sequence = (start: Code, blocks: readonly Block[], write: (each: Block, index: number) => Code) =>
      blocks.reduce<Code>((before, each, index) => [block(labelOf(each), before), write(each, index)], start);
    const writeGroup = ([first, ...rest]: readonly Block[]) =>
      loop(
        this.loopStart,
        sequence(this.writeBlock(first), rest, (each) => this.writeBlock(each)),
      );

    const firsts = groups.map(([first]) => first);
    const table = branchTable(getLocal(LOCAL.group), firsts.map(labelOf));
    const body = sequence(table, firsts, (_, index) => writeGroup(groups[index]));
    const whole = block(
      this.exit,
      loop(this.dispatch, [block(this.returned, body), this.searchReturns(this.plan.returnAddresses)]),
    );
    const enclosed = this.frame.enclose(whole);
    const { locals, callsDevices } = this.frame;
    const callee = callsDevices ? ({ kind: 'function', parameters: DEVICE_CALL_PARAMETERS } as const) : undefined;
    return compileModule({ parameters: PARAMETERS, locals, body: enclosed, callee });
  }

  private writeBlock(current: Block): Code {
    const { frame } = this;
    const { steps } = current;
    const from = this.positions.get(current.address);
    const last = steps[steps.length - 1];
    const retreats = new Map<number, Label>();
    const body = frame.capture(() => {
      frame.emit(account(statesOf(steps), steps.length));
      steps.forEach((decoded, index) => {
        const exits = {
          retreat: () => {
            frame.exposeFlags();
            if (!retreats.has(index)) retreats.set(index, Symbol());
            return retreats.get(index)!;
          },
          goTo: (address: number) => this.goTo(address, from),
          goToComputed: (address: Value, isReturn: boolean) => [
            setLocal(LOCAL.result, address),
            isReturn && this.plan.returnAddresses.length <= INLINE_RETURNS
              ? this.searchReturns(this.plan.returnAddresses, from)
              : branch(isReturn ? this.returned : this.exit),
          ],
        };
        frame.beginInstruction();
        const writer = new StepWriter(
          frame,
          decoded,
          exits,
          this.specialisation,
          decoded === last ? undefined : last.states,
        );
        templateFor(decoded.instruction!)!(writer);
        writer.finish(STEP.plain);
      });
      frame.emit(this.goTo(last.next, from));
    });
    // An instruction's checks share one way out, placed after the block: these paths are most of the code.
    return [...retreats].reduce<Code>(
      (before, [index, label]) => [
        block(label, before),
        account(-statesOf(steps.slice(index)), index - steps.length),
        this.leave(steps[index].address, EXIT.interpret),
      ],
      body,
    );
  }

  /** The deadline is checked on the way to a block, so that a loop's flags are dead at its start. */
  private goTo(address: number, from?: Position): Code {
    const to = this.positions.get(address);
    if (!to) return this.leave(address, EXIT.left);
    const check = when(atMost(getLocal(LOCAL.budget), leadStates(to.block)), this.leave(address, EXIT.left));
    if (from && address > from.block.address) return [check, branch(to.label)];
    if (to.group === from?.group) return [check, branch(this.loopStart)];
    return [check, setLocal(LOCAL.group, to.group), branch(this.dispatch)];
  }

  /** A binary search for the return address, which is in the result local. */
  private searchReturns(addresses: readonly number[], from?: Position): Code {
    const target = getLocal(LOCAL.result);
    if (addresses.length <= INLINE_RETURNS) {
      return [addresses.map((address) => when(equal(target, address), this.goTo(address, from))), branch(this.exit)];
    }
    const middle = addresses.length >> 1;
    return [
      when(below(target, addresses[middle]), this.searchReturns(addresses.slice(0, middle), from)),
      this.searchReturns(addresses.slice(middle), from),
    ];
  }

  private leave(address: number, reason: number): Code {
    return [setLocal(LOCAL.result, address | (reason << 24)), branch(this.exit)];
  }
}

function account(states: number, instructions: number): Code {
  return [
    setLocal(LOCAL.budget, subtract(getLocal(LOCAL.budget), states)),
    setLocal(LOCAL.instructions, add(getLocal(LOCAL.instructions), instructions)),
  ];
}

/** The module of a `RegionFunction`. It may import a `DeviceCall`. */
export function compileRegion(plan: RegionPlan, specialisation: Specialisation): WebAssembly.Module {
  return new RegionWriter(plan, specialisation).compile();
}
