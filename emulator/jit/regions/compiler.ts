import { InstructionBuilder, type Exits, type Site } from '../codegen/instruction-builder';
import { EXCHANGE, EXIT, LOCAL, PARAMETERS, RECORD } from '../codegen/layout';
import { DEVICE_CALL_PARAMETERS } from '../codegen/mmio';
import { epilogue, StateInLocals } from '../codegen/state-builders';
import {
  add,
  block,
  branch,
  branchTable,
  compileModule,
  eq,
  getLocal,
  le_s,
  loop,
  lt_u,
  setLocal,
  store,
  sub,
  when,
  type Code,
  type Label,
  type WasmValue,
} from '../codegen/wasm';
import type { BasicBlock, RegionPlan, Step } from './plan';

/** What the code of a region is made for. */
export interface Specialisation {
  readonly bank: number;
  readonly tracing: boolean;
  /** Its place in the dispatcher's table. */
  readonly slot: number;
}

/** Up to this many return addresses are compared at each RET, where the processor predicts them best. */
const INLINE_RETURNS = 4;

interface Position {
  readonly block: BasicBlock;
  readonly group: number;
  /** Forward branches go to the end of a structure with this label. */
  readonly label: Label;
}

const statesOf = (steps: readonly Step[]) => steps.reduce((total, { states }) => total + states, 0);

/** A block may run only with a larger budget than this: then its last instruction starts before the deadline. */
export function leadStates({ steps }: BasicBlock): number {
  return statesOf(steps.slice(0, -1));
}

/**
 * Lays a region out as one function. Groups follow each other in address order, so a forward jump is a branch. A jump
 * back to a loop's start is a branch too; any other goes through a table at the top, which also serves the entries.
 */
class RegionCompiler {
  private readonly fn: StateInLocals;
  private readonly positions = new Map<number, Position>();
  private readonly exit: Label = Symbol();
  private readonly dispatch: Label = Symbol();
  private readonly loopStart: Label = Symbol();
  private readonly returned: Label = Symbol();

  constructor(
    private readonly plan: RegionPlan,
    private readonly specialisation: Specialisation,
  ) {
    this.fn = new StateInLocals(specialisation.bank);
    plan.groups.forEach((blocks, group) => {
      for (const each of blocks) this.positions.set(each.address, { block: each, group, label: Symbol() });
    });
  }

  compile(): WebAssembly.Module {
    const { groups } = this.plan;
    const labelOf = ({ address }: BasicBlock) => this.positions.get(address)!.label;
    const sequence = (start: Code, blocks: readonly BasicBlock[], write: (each: BasicBlock, index: number) => Code) =>
      blocks.reduce<Code>((before, each, index) => [block(labelOf(each), before), write(each, index)], start);
    const writeGroup = ([first, ...rest]: readonly BasicBlock[]) =>
      loop(
        this.loopStart,
        sequence(this.writeBlock(first), rest, (each) => this.writeBlock(each)),
      );

    const firsts = groups.map(([first]) => first);
    const table = branchTable(getLocal(LOCAL.argument), firsts.map(labelOf));
    const body = sequence(table, firsts, (_, index) => writeGroup(groups[index]));
    const whole = block(
      this.exit,
      loop(this.dispatch, [block(this.returned, body), this.searchReturns(this.plan.returnAddresses)]),
    );
    const enclosed = [this.fn.enclose(whole), epilogue(EXCHANGE.translated)];
    const { locals, callsDevices } = this.fn;
    const callee = callsDevices ? ({ kind: 'function', parameters: DEVICE_CALL_PARAMETERS } as const) : undefined;
    return compileModule({ parameters: PARAMETERS, locals, body: enclosed, callee });
  }

  private writeBlock(current: BasicBlock): Code {
    const { fn } = this;
    const { steps } = current;
    const from = this.positions.get(current.address);
    const last = steps[steps.length - 1];
    const sideExits = new Map<number, Label>();
    const body = fn.capture(() => {
      fn.emit(account(statesOf(steps), steps.length));
      steps.forEach((step, index) => {
        const exits: Exits = {
          sideExit: () => {
            fn.exposeFlags();
            if (!sideExits.has(index)) sideExits.set(index, Symbol());
            return sideExits.get(index)!;
          },
          goTo: (address, isReturn) =>
            typeof address === 'number' ? this.goTo(address, from) : this.goToComputed(address, isReturn, from),
          repeat: () => this.goTo(step.address, from),
          changeBank: () => this.leave(step.next, EXIT.left),
        };
        fn.beginInstruction();
        const builder = new InstructionBuilder(fn, this.siteOf(step), exits, step === last ? undefined : last.states);
        step.shape!.write(builder);
      });
      fn.emit(this.goTo(last.next, from));
    });
    // An instruction's checks share one way out, placed after the block: these paths are most of the code.
    return [...sideExits].reduce<Code>(
      (before, [index, label]) => [
        block(label, before),
        account(-statesOf(steps.slice(index)), index - steps.length),
        this.leave(steps[index].address, EXIT.toHandler),
      ],
      body,
    );
  }

  private siteOf({ instruction, address, next, states, record, shape, mayBeFar }: Step): Site {
    const { tracing, slot } = this.specialisation;
    return {
      instruction,
      address,
      next,
      states,
      tracing,
      mayBeFar,
      noteFar: mayBeFar ? [] : [store(1, record + RECORD.isFar, 1), store(4, EXCHANGE.outgrown, slot)],
      constantOf: ({ value }) => value | 0,
      registerOf: ({ register }) => register,
      indexOf: ({ index }) => index,
      deviceUseOf: (operand) => shape!.deviceUses[operand === instruction.first ? 0 : 1],
    };
  }

  private goToComputed(address: WasmValue, isReturn: boolean, from: Position | undefined): Code {
    const { returnAddresses } = this.plan;
    return [
      setLocal(LOCAL.result, address),
      isReturn && returnAddresses.length <= INLINE_RETURNS
        ? this.searchReturns(returnAddresses, from)
        : branch(isReturn ? this.returned : this.exit),
    ];
  }

  /** The deadline is checked on the way to a block, so that a loop's flags are dead at its start. */
  private goTo(address: number, from?: Position): Code {
    const to = this.positions.get(address);
    if (!to) return this.leave(address, EXIT.left);
    const check = when(le_s(getLocal(LOCAL.budget), leadStates(to.block)), this.leave(address, EXIT.left));
    if (from && address > from.block.address) return [check, branch(to.label)];
    if (to.group === from?.group) return [check, branch(this.loopStart)];
    return [check, setLocal(LOCAL.argument, to.group), branch(this.dispatch)];
  }

  /** A binary search for the return address, which is in the result local. */
  private searchReturns(addresses: readonly number[], from?: Position): Code {
    const target = getLocal(LOCAL.result);
    if (addresses.length <= INLINE_RETURNS) {
      return [addresses.map((address) => when(eq(target, address), this.goTo(address, from))), branch(this.exit)];
    }
    const middle = addresses.length >> 1;
    return [
      when(lt_u(target, addresses[middle]), this.searchReturns(addresses.slice(0, middle), from)),
      this.searchReturns(addresses.slice(middle), from),
    ];
  }

  private leave(address: number, reason: number): Code {
    return [setLocal(LOCAL.result, address | (reason << EXIT.shift)), branch(this.exit)];
  }
}

function account(states: number, instructions: number): Code {
  return [
    setLocal(LOCAL.budget, sub(getLocal(LOCAL.budget), states)),
    setLocal(LOCAL.instructions, add(getLocal(LOCAL.instructions), instructions)),
  ];
}

/** The module may import a `DeviceCall`. */
export function compileRegion(plan: RegionPlan, specialisation: Specialisation): WebAssembly.Module {
  return new RegionCompiler(plan, specialisation).compile();
}
