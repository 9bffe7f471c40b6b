import { SourceError } from '../../errors/source-error';
import type { Value } from '../../expressions/values';
import type { Line } from '../syntax/line';
import type { Statement } from '../syntax/statement';
import type { Module } from './module';

interface Frame {
  readonly kind: 'if' | 'switch';
  readonly opened: Statement;
  readonly outerActive: boolean;
  /** A branch has been assembled, or none may be. */
  taken: boolean;
  sawElse: boolean;
  selector?: Value;
}

/** The open `if`s and `switch`es. Each file and expansion must close its own. */
export class Conditionals {
  active = true;
  private readonly frames: Frame[] = [];
  /** The frames below it belong to outer files and expansions. */
  private floor = 0;

  constructor(private readonly module: Module) {}

  /** At the start of a file or expansion. Gives what `leave` needs. */
  enter(): number {
    const outer = this.floor;
    this.floor = this.frames.length;
    return outer;
  }

  leave(outerFloor: number, isCutShort: boolean): void {
    while (this.frames.length > this.floor) {
      const { opened, kind } = this.frames.pop()!;
      this.module.statement = opened;
      if (!isCutShort)
        this.module.problems.error(
          'unbalanced-block',
          `this ${kind} has no ${kind === 'if' ? 'endif' : 'endcase'}`,
          opened.line.mnemonic,
        );
    }
    this.active = true;
    this.floor = outerFloor;
  }

  /** For a conditional directive: it belongs to a construct that lies wholly in skipped lines. */
  isSkipped({ name }: Line): boolean {
    return !this.active && (/^(?:#?if|switch)/.test(name) || !this.frames[this.frames.length - 1].outerActive);
  }

  open(kind: Frame['kind']): Frame {
    const frame = {
      kind,
      opened: this.module.statement,
      outerActive: this.active,
      taken: !this.active,
      sawElse: false,
    };
    this.module.build.budget.spend(1 + this.frames.length / 64);
    this.frames.push(frame);
    this.active = false;
    return frame;
  }

  /** With no test, the last branch. A test that fails with an error is false. */
  branch(kind: Frame['kind'], test?: (frame: Frame) => boolean): void {
    const frame = this.innermost(kind);
    const { line } = this.module.statement;
    this.active = false;
    if (frame.sawElse)
      throw new SourceError('unbalanced-block', `${line.name} comes after the last branch`, line.mnemonic);
    frame.sawElse = !test;
    if (!frame.taken) this.active = frame.taken = test?.(frame) ?? true;
  }

  close(kind: Frame['kind']): void {
    this.active = this.innermost(kind).outerActive;
    this.frames.pop();
  }

  private innermost(kind: Frame['kind']): Frame {
    const frame = this.frames.length > this.floor ? this.frames.at(-1) : undefined;
    const { line } = this.module.statement;
    if (frame?.kind !== kind)
      throw new SourceError('unbalanced-block', `${line.name} has no ${kind} before it`, line.mnemonic);
    return frame;
  }
}
