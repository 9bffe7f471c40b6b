import type { StateRegistry } from '../../state/registry';

/** The latest calls are all remembered, and of earlier ones every `SAMPLED_EVERY`th. */
const RECENT_CALLS = 2 ** 18;
const SAMPLED_CALLS = 2 ** 17;
const SAMPLED_EVERY = 256;
const FNV_PRIME = 0x01000193;

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

function mixWord(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, FNV_PRIME);
  return ((product << 15) | (product >>> 17)) + 1;
}

/** Objects count only as being there. */
function mix(hash: number, value: unknown): number {
  if (typeof value === 'number') {
    if ((value | 0) === value) return mixWord(hash, value);
    double[0] = Number.isNaN(value) ? Infinity : value;
    return mixWord(mixWord(hash, halves[0]), halves[1]);
  }
  if (typeof value !== 'string') return mixWord(hash, value ? 1 : 0);
  for (let i = 0; i < value.length; i++) hash = mixWord(hash, value.charCodeAt(i));
  return hash;
}

/**
 * Finds a part that is not deterministic. Its state has a running hash of all that it was told, and one of all that it
 * did. The pairs that were seen are kept outside the state. If the first hash comes again with another second, the same
 * calls had another outcome. A changed past, or another part's fault, changes the first hash, and so blames nobody.
 */
export class ReplayCheck {
  private readonly state: { calls: number; told: number; did: number };
  private readonly seen = new Int32Array(2 * (RECENT_CALLS + SAMPLED_CALLS));

  constructor(name: string, registry: StateRegistry) {
    this.state = registry.keep(name, { calls: 0, told: 1, did: 1 });
  }

  told(value: unknown): void {
    this.state.told = mix(this.state.told, value) | 0;
  }

  did(value: unknown): void {
    this.state.did = mix(this.state.did, value) | 0;
  }

  /** Ends a call. False if it has had another outcome before. */
  endCall(): boolean {
    const calls = this.state.calls++;
    const agrees = this.compare(calls & (RECENT_CALLS - 1));
    if (calls % SAMPLED_EVERY !== 0) return agrees;
    return this.compare(RECENT_CALLS + ((calls / SAMPLED_EVERY) % SAMPLED_CALLS)) && agrees;
  }

  private compare(slot: number): boolean {
    const { seen, state } = this;
    const differs = seen[2 * slot] === state.told && seen[2 * slot + 1] !== state.did;
    seen[2 * slot] = state.told;
    seen[2 * slot + 1] = state.did;
    return !differs;
  }
}
