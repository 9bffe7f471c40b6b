import { addTo } from '../../base/collections';
import type { FileSystem } from '../../base/files';
import { readText, splitLines } from '../../base/text';
import { conditionOf, fixedTargetOf, flowOf, type Instruction } from '../../chip/isa/instruction';
import type { Cpu } from '../../emulator/cpu/cpu';
import { conditionHolds } from '../../emulator/cpu/flags';
import { splitLine, splitOperands } from '../../toolchain/assembler/syntax/split-line';
import { instructionOf } from '../../toolchain/debug-info/line-code';
import type { Annotation, LineRecord } from '../../toolchain/object/program';
import type { Firmware } from '../simulation/session/firmware';
import { isBeforeItsCode } from './extent';

function isTaken(instruction: Instruction, cpu: Cpu): boolean {
  if (instruction.mnemonic === 'djnz') return cpu.read(instruction.first) !== 1;
  return flowOf(instruction) !== 'next' && conditionHolds(conditionOf(instruction), cpu.flags);
}

/**
 * An `@` comment and a label after it share an address, but a jump to the label must not trigger the comment.
 * The guard watches the control-flow edges into that address, to tell the two apart.
 */
export class EdgeGuard {
  /** The call depths at which an edge has been taken. It is a stack, because an interrupt handler may take one too. */
  private depths: number[] = [];

  constructor(
    /** The instruction that falls through to the comment, or the jumps that bypass it. */
    readonly edges: readonly Instruction[],
    private readonly kind: 'fall-through' | 'bypass',
  ) {}

  /** The CPU is about to run the instruction of one edge. */
  see(edge: Instruction, cpu: Cpu): void {
    const isCall = flowOf(edge) === 'call';
    const { depth } = cpu.calls;
    if (this.kind === 'fall-through' && (isCall || !isTaken(edge, cpu))) this.expectAt(depth);
    if (this.kind === 'bypass' && isTaken(edge, cpu)) this.expectAt(depth + Number(isCall));
  }

  /** PC is set to the address, as if by a fall-through. */
  open(cpu: Cpu): void {
    if (this.kind === 'fall-through') this.expectAt(cpu.calls.depth);
  }

  /** Whether the comment applies, now that the CPU is at the address. Call it once for each arrival. */
  admits(cpu: Cpu): boolean {
    const cameByEdge = cpu.calls.depth <= (this.depths.at(-1) ?? -1);
    if (cameByEdge) this.depths.pop();
    return cameByEdge === (this.kind === 'fall-through');
  }

  forget(): void {
    this.depths = [];
  }

  private expectAt(depth: number): void {
    while ((this.depths.at(-1) ?? -1) >= depth) this.depths.pop();
    this.depths.push(depth);
  }
}

export class EdgeGuardFinder {
  private jumpsByTarget: Map<number | undefined, [LineRecord, Instruction][]> | undefined;
  private readonly sources = new Map<string, string[]>();

  constructor(
    private readonly firmware: Firmware,
    private readonly files: FileSystem,
  ) {}

  /** Undefined for a comment that needs none. */
  guardFor(at: Annotation): EdgeGuard | undefined {
    const { program, lines } = this.firmware;
    if (isBeforeItsCode(program, at)) return undefined;
    if (!at.followsLabel) {
      const before = instructionOf(program, lines.at(at.address - 1));
      return new EdgeGuard(before ? [before] : [], 'fall-through');
    }
    const passing = this.jumpsTo(at.address).filter(([record]) => this.namesOneOf(record, at.labelsAfter));
    const jumps = passing.map(([, jump]) => jump);
    return new EdgeGuard(jumps, 'bypass');
  }

  private jumpsTo(address: number): [LineRecord, Instruction][] {
    if (!this.jumpsByTarget) {
      const { program } = this.firmware;
      this.jumpsByTarget = new Map();
      for (const record of program.lines) {
        const instruction = instructionOf(program, record);
        if (instruction) addTo(this.jumpsByTarget, fixedTargetOf(instruction), [record, instruction]);
      }
    }
    return this.jumpsByTarget.get(address) ?? [];
  }

  /** With labels on both sides of a comment, only the source tells which of them a jump means. */
  private namesOneOf({ file, line }: LineRecord, labels: readonly string[]): boolean {
    if (!this.sources.has(file)) this.sources.set(file, splitLines(readText(file, this.files)?.text ?? ''));
    const { rest } = splitLine(this.sources.get(file)![line - 1] ?? '', 'as');
    const target = splitOperands(rest).at(-1)?.text.toLowerCase() ?? '';
    return labels.some((label) => [target, target.slice(target.indexOf('.'))].includes(label.toLowerCase()));
  }
}
