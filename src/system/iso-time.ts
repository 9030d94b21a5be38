const DAY_MS = 86_400_000;

const pad = (number: number, width = 2): string => String(number).padStart(width, "0");

/** `Date`'s `toISOString` for times from 1970 on. Making a `Date` loads the time zone, which costs a millisecond. */
export function isoTime(ms: number): string {
  // Years are counted from March, so that the leap day comes last; 146,097 days make 400 years.
  const days = Math.floor(ms / DAY_MS) + 719_468;
  const inEra = days % 146_097;
  const years = Math.floor(
    (inEra - Math.floor(inEra / 1460) + Math.floor(inEra / 36_524) - Math.floor(inEra / 146_096)) / 365,
  );
  const inYear = inEra - (365 * years + Math.floor(years / 4) - Math.floor(years / 100));
  const months = Math.floor((5 * inYear + 2) / 153);
  const year = Math.floor(days / 146_097) * 400 + years + (months >= 10 ? 1 : 0);
  const date = `${year}-${pad(((months + 2) % 12) + 1)}-${pad(inYear - Math.floor((153 * months + 2) / 5) + 1)}`;
  const part = (unit: number, count: number): number => Math.floor(ms / unit) % count;
  return `${date}T${pad(part(3_600_000, 24))}:${pad(part(60_000, 60))}:${pad(part(1000, 60))}.${pad(part(1, 1000), 3)}Z`;
}
