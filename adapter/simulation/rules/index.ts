import * as z from 'zod';
import type { RuleSettings } from '../session/firmware';
import { pllLock, pllStop, stopWithPll } from './clocks';
import { haltForever } from './halt-forever';
import { badFree, heapOverrun, stackMeetsHeap, useAfterFree } from './heap';
import { dmaEndSetup, emptyVector, watchdog } from './interrupts';
import { lcdTiming } from './lcd-timing';
import { commonBank, programBank } from './mmu';
import { nullWrite } from './null-write';
import { pinIsPort } from './pin-is-port';
import { powerCutSetup, protectedWrite } from './power';
import type { Rule } from './rule';
import { sdramBlocks, sdramCode, sdramNotReady, sdramRefresh } from './sdram';
import { i2sOverrun, i2sUnderrun, spiOverrun, spiUnderrun, uartOverrun, uartOverwrite } from './serial';
import { i2sClock, melodyDivisor, rtcValue } from './settings';
import { SFR_ACCESS_RULES } from './sfr-access';
import { stackInCode, stackOutOfRam, stackOverflow } from './stack';
import { unwrittenRead } from './unwritten-read';

/** The data book's, by subject, in the order of the manual. */
export const RULES: readonly Rule[] = [
  ...SFR_ACCESS_RULES,
  ...[pllLock, pllStop, stopWithPll, haltForever, powerCutSetup, protectedWrite],
  ...[sdramNotReady, sdramCode, sdramBlocks, sdramRefresh, programBank, commonBank],
  ...[unwrittenRead, stackInCode, stackOutOfRam, stackOverflow],
  ...[emptyVector, watchdog, dmaEndSetup],
  ...[pinIsPort, uartOverrun, uartOverwrite, i2sOverrun, i2sUnderrun, spiOverrun, spiUnderrun],
  ...[i2sClock, lcdTiming, melodyDivisor, rtcValue],
];

export const C_RULES: readonly Rule[] = [nullWrite, badFree, heapOverrun, useAfterFree, stackMeetsHeap];

/** Those of C come first: a null pointer explains the stray SFR access that it makes. */
export const ALL_RULES: readonly Rule[] = [...C_RULES, ...RULES];

export function isOn({ id, basis }: Pick<Rule, 'id' | 'basis'>, settings: RuleSettings = {}): boolean {
  return settings[id] ?? basis !== 'unverified';
}

function settingOf(rule: Rule) {
  const byDefault = isOn(rule) ? 'On by default.' : 'Off by default: it rests on unverified facts.';
  return z.boolean().optional().describe(`${rule.summary}. ${byDefault}`);
}

/** `rules` in the project file. */
export const rulesSchema = z
  .strictObject(Object.fromEntries(ALL_RULES.map((rule) => [rule.id, settingOf(rule)])))
  .describe('Switches data book rules on or off. With true, a rule also reports what rests on unverified facts.');
