import { hexH } from '../../../base/hex';
import { formatHz } from '../../../base/units';
import type { Rule } from './rule';

const MAX_I2S_HZ = 10e6;
/** The largest BCD value of each register. That of HOURR is 11 PM in 12-hour mode. */
const RTC_LIMITS = { SECR: 0x59, MINR: 0x59, HOURR: 0x31, DAYR: 0x06, DATER: 0x31, MONTHR: 0x12, YEARR: 0x99 };

export const i2sClock: Rule = {
  id: 'i2s-clock',
  summary: 'An I2S bit clock above 10 MHz',
  page: 502,
  basis: 'documented',
  watch({ peripherals, afterWrite, reportIfStill }) {
    for (const channel of peripherals.i2s) {
      const isTooFast = () => channel.running && channel.bitClockHz > MAX_I2S_HZ;
      const message = `The bit clock of ${channel.name} must not be above ${formatHz(MAX_I2S_HZ)}`;
      for (const ending of ['CTL', 'C']) afterWrite(channel.name + ending, () => reportIfStill(isTooFast, message));
    }
  },
};

export const melodyDivisor: Rule = {
  id: 'melody-divisor',
  summary: 'The melody generator running with a divisor of 0',
  page: 592,
  basis: 'documented',
  watch({ chip, afterWrite, reportIfStill }) {
    const [on, high, low] = ['MELFH.MELON', 'MELFH.ML', 'MELFL.ML'].map((path) => chip.sfrs.field(path));
    const isZero = () => on.isSet && !high.isSet && !low.isSet;
    for (const name of ['MELFH', 'MELFL']) {
      afterWrite(name, () => reportIfStill(isZero, 'The melody divisor in MELFH and MELFL must not be 0'));
    }
  },
};

export const rtcValue: Rule = {
  id: 'rtc-value',
  summary: 'A time or date that is not BCD, or out of range',
  page: 576,
  basis: 'documented',
  watch({ chip, beforeWrite, report }) {
    const showsAlarm = chip.sfrs.field('PAGER.PAGE');
    for (const [name, most] of Object.entries(RTC_LIMITS)) {
      const { facts } = chip.sfrs.register(name);
      const field = chip.sfrs.field(`${name}.${facts.fields[0].name}`);
      beforeWrite(name, (written) => {
        const value = field.of(written);
        if (showsAlarm.isSet || (value <= most && (value & 0xf) <= 9)) return;
        report(`${name} takes BCD values, and ${hexH(value)} is not one of them`, { page: facts.page });
      });
    }
  },
};
