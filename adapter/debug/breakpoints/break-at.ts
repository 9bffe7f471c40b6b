import { addTo } from '../../../base/collections';
import type { Unsubscribe } from '../../../base/emitter';
import type { Guard } from '../../../base/guard';
import type { Located } from '../../../toolchain/debug-info/place';
import type { DebugSession } from '../core/debug-session';
import type { StopCause } from '../core/stops';

/** As `Stops.addBreakpoint`, for code of the program: other banks and overlays at the same address pass. */
export function breakAt<Code extends Located>(
  { view, stops }: DebugSession,
  code: readonly Code[],
  hit: (reached: Code) => StopCause | undefined,
  guardOf?: (code: Code) => Guard | undefined,
): Unsubscribe {
  const byAddress = new Map<number, Code[]>();
  for (const each of code) for (const address of view.addressesOf(each)) addTo(byAddress, address, each);
  const hitIfThere = (address: number) => {
    const reached = byAddress.get(address)!.find((each) => view.isAt(each, address));
    return reached && hit(reached);
  };
  const guards = new Map<number, Guard | undefined>();
  for (const [address, [only, other]] of byAddress) if (!other) guards.set(address, guardOf?.(only));
  return stops.addBreakpoint([...byAddress.keys()], hitIfThere, guards);
}
