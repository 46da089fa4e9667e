import type { ByteString } from '../../base/bytes.js';
import { failure } from '../../base/errors.js';

const ISO_DATE =
  /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:\.\d+)?)?(?: ?(Z|UTC|[-+]\d\d(?::?\d\d)?))?)?$/;
const AMOUNT = /(\d{1,9})[ .](second|minute|hour|day|week|month|year)s?[ .]/gy;
const SECONDS: Record<string, number> = { second: 1, minute: 60, hour: 3600, day: 86_400, week: 604_800 };

const MINUTE = 60_000;

const winterOffset = (year: number): number =>
  Math.max(new Date(year, 0).getTimezoneOffset(), new Date(year, 6).getTimezoneOffset());

/**
 * Moves to another day, at the same time of day. Git reads that time as summer time if `from` is in summer time,
 * whatever holds on the other day, so it is an hour off across a change.
 */
function onOtherDay(from: Date, year: number, month: number, day: number): Date {
  const summer = winterOffset(from.getFullYear()) - from.getTimezoneOffset();
  const clock = Date.UTC(year, month, day, from.getHours(), from.getMinutes(), from.getSeconds());
  return new Date(clock + (winterOffset(new Date(clock).getUTCFullYear()) - summer) * MINUTE);
}

function parseIsoDate(text: ByteString, now: Date): Date | undefined {
  const match = ISO_DATE.exec(text);
  if (!match) return undefined;
  const [year, month, day, hour, minute, second] = match.slice(1, 7).map((digits) => Number(digits ?? 0));
  if (
    year < 1970 ||
    year > 2099 ||
    month < 1 ||
    month > 12 ||
    day < 1 ||
    day > 31 ||
    hour > 24 ||
    minute > 59 ||
    second > 60
  )
    return undefined;
  // Git gives a date without a time the time of day that it is now.
  if (!match[4]) return onOtherDay(now, year, month - 1, day);
  if (!match[7]) return new Date(year, month - 1, day, hour, minute, second);
  const [, sign, hours = 0, minutes = 0] = /([-+])(\d\d):?(\d\d)?/.exec(match[7]) ?? [];
  const east = (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
  return new Date(Date.UTC(year, month - 1, day, hour, minute - east, second));
}

function parseAgo(text: ByteString, now: Date): Date | undefined {
  const amounts = [...text.matchAll(AMOUNT)];
  if (amounts.length === 0 || `${amounts.map(([whole]) => whole).join('')}ago` !== text) return undefined;
  let date = now;
  for (const [, count, unit] of amounts) {
    if (unit in SECONDS) date = new Date(date.getTime() - Number(count) * SECONDS[unit] * 1000);
    else
      date = onOtherDay(
        date,
        date.getFullYear(),
        date.getMonth() - Number(count) * (unit === 'year' ? 12 : 1),
        date.getDate(),
      );
  }
  return date;
}

/** The date of `ref@{date}`, in seconds. Git guesses at any text; a wrong guess would be a wrong answer, so we do not. */
export function parseDate(text: ByteString, now: Date): number {
  const time = (parseIsoDate(text, now) ?? parseAgo(text.toLowerCase(), now))?.getTime();
  if (time !== undefined && !Number.isNaN(time)) return Math.floor(time / 1000);
  throw failure(
    'BAD_REVISION',
    `unsupported date '${text}': write an ISO date, such as '2024-01-31 12:00', or 'N units ago'`,
  );
}

/** A time in its own zone, as mail headers and git's warnings write it. */
export function formatDate(time: number, zone: number): string {
  const clock = new Date((time + zone * 60) * 1000).toUTCString().replace(', 0', ', ').replace(' GMT', '');
  const hhmm = Math.trunc(Math.abs(zone) / 60) * 100 + (Math.abs(zone) % 60);
  return `${clock} ${zone < 0 ? '-' : '+'}${String(hhmm).padStart(4, '0')}`;
}
