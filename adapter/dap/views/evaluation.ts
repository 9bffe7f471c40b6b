// Decides whether an expression is C or the assembler's, and changes values for the user.
import type { Assign } from '../../debug/c/evaluate';
import { splitRadix, type Radix } from '../../debug/expressions/format';
import { ExpressionError } from '../../debug/expressions/parse';
import type { Adapter } from '../core/adapter';
import { cExpressionItem, type CView } from './c-items';
import { cViewOf } from './c-scopes';
import { editedNumber } from './edited-text';
import { expressionItem, type Item, type ViewScope } from './items';
import { frameWithId } from './threads';

function assignFor(adapter: Adapter): Assign {
  return ({ storage, offset }, bytes) => {
    if (!storage.write) throw new ExpressionError('the value is not stored anywhere, so it cannot be set');
    const read = () => storage.read(offset, bytes.length).join();
    const before = read();
    for (const edit of storage.write(offset, bytes)) adapter.edit(edit);
    if (read() === before && before !== bytes.join())
      throw new ExpressionError('the value has not changed: it cannot be written');
  };
}

/** What names mean in one frame. Without a frame they are those of the innermost, or while it runs the globals. */
export class Evaluation {
  readonly at: ReturnType<typeof frameWithId>;
  readonly scope: ViewScope;
  /** Undefined for a program without C. */
  readonly view: CView | undefined;
  /** The other language is tried if the frame's own does not know the expression. */
  readonly prefersC: boolean;

  constructor(
    private readonly adapter: Adapter,
    frameId: number | undefined,
  ) {
    const { session } = adapter;
    const { lines, program } = session.firmware;
    const isOuter = frameId !== undefined && frameId > 1;
    this.at = isOuter || (program.debug && !session.isRunning) ? frameWithId(session, frameId) : undefined;
    this.scope = { ...adapter.scope, near: isOuter ? this.at?.frame.place : undefined };
    this.view = cViewOf(session, this.scope, assignFor(adapter), this.at);
    const record = this.at && lines.at(this.at.frame.place);
    this.prefersC = this.view !== undefined && (!record || record.isStatement !== undefined || lines.isLibrary(record));
  }

  /** Only the console assigns: elsewhere, as in the assembler, `=` compares. Throws `ExpressionError`. */
  itemOf(written: string, isConsole = false): Item {
    const { view } = this;
    const inAssembly = () => this.assemblyItem(written, isConsole);
    if (!view) return inAssembly();
    const inC = () => cExpressionItem(view, written, isConsole);
    // A bare `a` in C is never the register, but a memory part's name and `3000h` mean nothing else.
    if (this.prefersC && !/^\s*\(?\s*\w+:(?!:)|\b\d[\da-f]*h\b/i.test(written)) return inC();
    try {
      return inAssembly();
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      return orThrow(inC, error);
    }
  }

  /** `radix` is that in which the item was shown. Throws `ExpressionError`. */
  store(item: Item, text: string, radix: Radix): void {
    const { name, value: place } = item;
    if (item.set) return item.set(text, radix);
    if (item.object) throw new ExpressionError(`${name} cannot be set${item.elements ? ' as a whole' : ''}`);
    if (!place) throw new ExpressionError(`${name} cannot be set as a whole`);
    this.adapter.assign(name, place, editedNumber(text, item.text(radix), place, this.scope));
  }

  private assemblyItem(written: string, isConsole: boolean): Item {
    const { text, radix } = splitRadix(written);
    const [, target, source] = (isConsole && /^([^=<>!]+)=(?!=)(.*)$/s.exec(text)) || [];
    const plain = expressionItem(target ?? text, this.scope);
    const item = radix ? { ...plain, text: () => plain.text(radix) } : plain;
    if (source !== undefined) this.store(item, source, this.adapter.options.radix);
    return item;
  }
}

function orThrow(attempt: () => Item, first: ExpressionError): Item {
  try {
    return attempt();
  } catch (error) {
    throw error instanceof ExpressionError ? first : error;
  }
}
