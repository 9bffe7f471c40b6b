import { hexDigits } from '../../../base/hex';

/** As the registers hold it: BCD. */
export interface Calendar {
  second: number;
  minute: number;
  hour: number;
  weekday: number;
  day: number;
  month: number;
  year: number;
  /** Years since the last leap year. */
  leap: number;
  /** 1 or 0. */
  is24Hour: number;
}

/** The chip's is undefined at power-on. Saturday 2000-01-01 keeps runs repeatable. */
export const POWER_ON_CALENDAR: Readonly<Calendar> = {
  second: 0,
  minute: 0,
  hour: 0,
  weekday: 6,
  day: 1,
  month: 1,
  year: 0,
  leap: 0,
  is24Hour: 1,
};

/** In the hour, in 12-hour mode; as on Toshiba's TMPM series. */
const PM = 0x20;
const SHORT_MONTHS = [0x04, 0x06, 0x09, 0x11];
const FEBRUARY = 0x02;

/** Steps one column and tells whether it carried. A value that is out of range carries at once. */
function step(calendar: Calendar, column: keyof Calendar, first: number, last: number): boolean {
  const value = calendar[column];
  const carries = value >= last;
  if (carries) calendar[column] = first;
  else calendar[column] = (value & 0xf) >= 9 ? (value & 0xf0) + 0x10 : value + 1;
  return carries;
}

function stepHour(calendar: Calendar): boolean {
  if (calendar.is24Hour) return step(calendar, 'hour', 0, 0x23);
  const half = calendar.hour & PM;
  calendar.hour &= ~PM;
  const carries = step(calendar, 'hour', 0, 0x11);
  calendar.hour |= carries ? half ^ PM : half;
  return carries && half !== 0;
}

function lastDay({ month, leap }: Calendar): number {
  if (month === FEBRUARY) return leap === 0 ? 0x29 : 0x28;
  return SHORT_MONTHS.includes(month) ? 0x30 : 0x31;
}

function stepMinute(calendar: Calendar): void {
  if (!step(calendar, 'minute', 0, 0x59) || !stepHour(calendar)) return;
  step(calendar, 'weekday', 0, 6);
  if (!step(calendar, 'day', 1, lastDay(calendar)) || !step(calendar, 'month', 1, 0x12)) return;
  step(calendar, 'year', 0, 0x99);
  step(calendar, 'leap', 0, 3);
}

export function stepSecond(calendar: Calendar): void {
  if (step(calendar, 'second', 0, 0x59)) stepMinute(calendar);
}

export function roundToMinute(calendar: Calendar): void {
  if (calendar.second >= 0x30) stepMinute(calendar);
  calendar.second = 0;
}

/** "99-12-31 23:59:59". */
export function formatCalendar({ year, month, day, hour, minute, second, is24Hour }: Calendar): string {
  const join = (columns: number[], separator: string) => columns.map((column) => hexDigits(column)).join(separator);
  const text = `${join([year, month, day], '-')} ${join([is24Hour ? hour : hour & ~PM, minute, second], ':')}`;
  return is24Hour ? text : `${text} ${hour & PM ? 'PM' : 'AM'}`;
}
