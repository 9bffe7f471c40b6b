import type { GlobalSymbol, IrFunction, Value } from '../ir/ir';
import { forEachValue } from '../ir/values';

/** Who calls whom within the unit. */
export class CallGraph {
  private readonly bySymbol = new Map<GlobalSymbol, IrFunction>();
  private readonly callees = new Map<IrFunction, IrFunction[]>();
  private readonly sites = new Map<IrFunction, Value[]>();
  private readonly escaping: Set<GlobalSymbol>;

  /** `escaping`: symbols that data, aliases or assembly refer to. */
  constructor(
    private readonly functions: readonly IrFunction[],
    escaping: Iterable<GlobalSymbol>,
  ) {
    this.escaping = new Set(escaping);
    for (const fn of functions) {
      if (fn.symbol.isFinal) this.bySymbol.set(fn.symbol, fn);
      this.callees.set(fn, []);
      this.sites.set(fn, []);
    }
    for (const fn of functions) {
      forEachValue(fn.blocks, (value) => {
        const callee = value.op === 'call' ? this.calleeOf(value) : undefined;
        if (callee) {
          this.callees.get(fn)!.push(callee);
          this.sites.get(callee)!.push(value);
        }
        if (value.op === 'bind') return;
        value.args.forEach(({ symbol }, index) => symbol && !(callee && index === 0) && this.escaping.add(symbol));
      });
    }
  }

  calleeOf({ args: [target] }: Value): IrFunction | undefined {
    return target.symbol && target.constant === 0 ? this.bySymbol.get(target.symbol) : undefined;
  }

  callsTo(fn: IrFunction): readonly Value[] {
    return this.sites.get(fn)!;
  }

  /** `callsTo` gives every way into it. */
  isPrivate({ source, symbol }: IrFunction): boolean {
    return source.linkage !== 'external' && !source.isKept && !source.type.isInterrupt && !this.escaping.has(symbol);
  }

  /** Callees come before their callers, but for recursion. */
  bottomUp(): IrFunction[] {
    const order: IrFunction[] = [];
    const nextCallee = new Map<IrFunction, number>();
    for (const root of this.functions) {
      const stack = nextCallee.has(root) ? [] : [root];
      while (stack.length > 0) {
        const fn = stack[stack.length - 1];
        const index = nextCallee.get(fn) ?? 0;
        const callee = this.callees.get(fn)![index];
        nextCallee.set(fn, index + 1);
        if (!callee) order.push(stack.pop()!);
        else if (!nextCallee.has(callee)) stack.push(callee);
      }
    }
    return order;
  }
}
