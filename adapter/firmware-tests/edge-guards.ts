import { addTo, getOrAdd } from '../../base/collections';
import type { FileSystem } from '../../base/files';
import { readText, splitLines } from '../../base/text';
import { conditionOf, fixedTargetOf, flowOf, type Instruction } from '../../chip/isa/instruction';
import type { Cpu } from '../../emulator/cpu/cpu';
import { conditionHolds } from '../../emulator/cpu/flags';
import { splitLine, splitOperands } from '../../toolchain/assembler/syntax/split-line';
import { instructionOf } from '../../toolchain/debug-info/line-code';
import { placeOf, type Located } from '../../toolchain/debug-info/place';
import type { Annotation, LineRecord } from '../../toolchain/object/program';
import type { Firmware } from '../simulation/session/firmware';
import { isBeforeItsCode } from './extent';

type Edge = Located & { readonly instruction: Instruction };

const edgeOf = ({ address, storedAt }: LineRecord, instruction: Instruction): Edge => ({
  address,
  storedAt,
  instruction,
});

function isTaken(instruction: Instruction, cpu: Cpu): boolean {
  if (instruction.mnemonic === 'djnz') return cpu.read(instruction.first) !== 1;
  return flowOf(instruction) !== 'next' && conditionHolds(conditionOf(instruction), cpu.flags);
}

/**
 * An `@` comment and a label after it share an address, but a jump to the label must not trigger the comment.
 * The guard watches the control-flow edges into that address, to tell the two apart.
 */
export class EdgeGuard {
  /** By task, the call depths at which an edge has been taken. It is a stack, because an interrupt handler may take one too. */
  private readonly depths = new Map<number, number[]>();

  constructor(
    /** The instruction that falls through to the comment, or the jumps that bypass it. */
    readonly edges: readonly Edge[],
    private readonly kind: 'fall-through' | 'bypass',
  ) {}

  /** The CPU is about to run the instruction of one edge. */
  see(edge: Instruction, cpu: Cpu): void {
    const isCall = flowOf(edge) === 'call';
    const { depth } = cpu.calls;
    if (this.kind === 'fall-through' && (isCall || !isTaken(edge, cpu))) this.expectAt(cpu, depth);
    if (this.kind === 'bypass' && isTaken(edge, cpu)) this.expectAt(cpu, depth + Number(isCall));
  }

  /** PC is set to the address, as if by a fall-through. */
  open(cpu: Cpu): void {
    if (this.kind === 'fall-through') this.expectAt(cpu, cpu.calls.depth);
  }

  /** Whether the comment applies, now that the CPU is at the address. Call it once for each arrival. */
  admits(cpu: Cpu): boolean {
    const depths = this.depthsIn(cpu);
    const cameByEdge = cpu.calls.depth <= (depths.at(-1) ?? -1);
    if (cameByEdge) depths.pop();
    return cameByEdge === (this.kind === 'fall-through');
  }

  forget(): void {
    this.depths.clear();
  }

  private depthsIn({ calls }: Cpu): number[] {
    return getOrAdd(this.depths, calls.tasks.currentId, () => []);
  }

  private expectAt(cpu: Cpu, depth: number): void {
    const depths = this.depthsIn(cpu);
    while ((depths.at(-1) ?? -1) >= depth) depths.pop();
    depths.push(depth);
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
      const record = lines.at(placeOf(at) - 1);
      const before = instructionOf(program, record);
      return new EdgeGuard(before ? [edgeOf(record!, before)] : [], 'fall-through');
    }
    const passing = this.jumpsTo(at.address).filter(([record]) => this.namesOneOf(record, at.labelsAfter));
    const jumps = passing.map(([record, jump]) => edgeOf(record, jump));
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
