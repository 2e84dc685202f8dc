// Times by the local clock, in seconds since 1970 as if it were UTC's; and real time, which is UTC.
import { wrap } from "../numerics/arrays";

export const HOUR = 3600;
export const DAY = 24 * HOUR;
export const WEEK = 7 * DAY;
/** 5 January 1970. Times that have no date count from here. */
export const FIRST_MONDAY = 4 * DAY;

export const WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"] as const;

export const dayOf = (time: number): number => Math.floor(time / DAY);
export const timeOfDay = (time: number): number => time - DAY * dayOf(time);
export const hourOfDay = (time: number): number => Math.floor(timeOfDay(time) / HOUR);

/** 0 is Monday. Day 0, 1 January 1970, was a Thursday. */
export const weekdayOf = (day: number): number => wrap(day + 3, 7);

/** Such as "08:30". */
export function clockText(seconds: number): string {
  const two = (value: number): string => String(Math.floor(value)).padStart(2, "0");
  return `${two(seconds / HOUR)}:${two((seconds % HOUR) / 60)}`;
}

/** Such as "2026-03-16 08:30:00". */
export function momentText(seconds: number, withClock = true): string {
  const text = new Date(1000 * Math.floor(seconds)).toISOString();
  return withClock ? `${text.slice(0, 10)} ${text.slice(11, 19)}` : text.slice(0, 10);
}

export const dateText = (day: number): string => momentText(day * DAY, false);

/** A zone, as its seconds ahead of UTC at each moment. */
export type Zone = (utc: number) => number;

/** Converts between real time and the local clock of a zone. With no zone they are the same. */
export class LocalClock {
  constructor(private readonly zone: Zone = () => 0) {}

  local(real: number): number {
    return real + this.zone(real);
  }

  /** A local time that comes twice is taken the first time. One that is skipped comes as late as if it were not. */
  real(local: number): number {
    const before = this.zone(local - DAY);
    const after = this.zone(local + DAY);
    const isAfter = this.zone(local - before) !== before && this.zone(local - after) === after;
    return local - (isAfter ? after : before);
  }
}
