import { executed } from './executed';
import { profile } from './profile';
import type { Recorder } from './recorder';
import { savedState } from './save-state';
import { screenshot } from './screenshot';
import { trace } from './trace';
import { vcd } from './vcd';
import { wav } from './wav';

/** In the order of the help text. */
export const RECORDERS: readonly Recorder[] = [screenshot, wav, vcd, profile, trace, executed, savedState];
