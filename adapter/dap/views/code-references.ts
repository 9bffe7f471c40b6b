import { hex0x } from '../../../base/hex';
import type { Session } from '../../simulation/session/session';

const MAX_EXTRA_ZEROS = 100;

/**
 * VS Code's Disassembly view keeps what it has read for a reference, and no event makes it read again. So an address
 * that banks or overlays share gets another leading zero each time that it shows other code.
 */
export class CodeReferences {
  private shownLoadOffset: number | undefined;
  private changes = 0;

  constructor(private readonly session: Session) {}

  of(address: number): string {
    const { view } = this.session;
    const plain = hex0x(address, 6);
    if (view.overlays.at(address).length < 2) return plain;
    const loadOffset = view.placeOf(address) - address;
    if (loadOffset !== (this.shownLoadOffset ?? loadOffset)) this.changes++;
    this.shownLoadOffset = loadOffset;
    return plain.replace('0x', `0x${'0'.repeat(this.changes % MAX_EXTRA_ZEROS)}`);
  }
}
