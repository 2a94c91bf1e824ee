// An ORC timestamp stands for what the writer's clocks showed, and is stored as the time since they showed the start
// of 2015. Like Spark, we write by the machine's clocks, and read it as the moment at which those show the same.
import { daysFromCivil, MICROSECONDS_PER } from '../../types/calendar.js';
import { standardOffset, START_OF_1900 } from '../../types/hybrid-calendar.js';
import { fixedOffset, isTimeZone, toInstant, toLocalMicroseconds } from '../../types/time-zone.js';

const START_OF_2015 = BigInt(daysFromCivil(2015, 1, 1)) * MICROSECONDS_PER.day;

export function machineZone(): string {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone as string | undefined;
  return zone && isTimeZone(zone) ? zone : 'UTC';
}

/** The clocks of one writer. Times are in microseconds. */
export class Clocks {
  /** The seconds from 1970 to the moment that stored times count from. */
  readonly base: bigint;
  readonly isUtc: boolean;
  /** Before 1900, Java has every zone on today's standard time. */
  readonly #ancientOffset: bigint | undefined;

  constructor(
    readonly zone: string,
    areJavas: boolean,
  ) {
    if (!isTimeZone(zone)) throw new Error(`the writer's time zone is unknown (${JSON.stringify(zone)})`);
    this.base = toInstant(START_OF_2015, zone) / MICROSECONDS_PER.second;
    this.isUtc = fixedOffset(zone) === 0;
    this.#ancientOffset = areJavas ? standardOffset(zone) : undefined;
  }

  /** What they showed at a stored time. */
  shownAt(stored: bigint): bigint {
    const isAncient = stored < START_OF_1900 && this.#ancientOffset !== undefined;
    return isAncient ? stored + this.#ancientOffset : toLocalMicroseconds(stored, this.zone);
  }

  /** The stored time at which they show what the zone's true clocks show at an instant. */
  storedAt(instant: bigint): bigint {
    if (instant >= START_OF_1900 || this.#ancientOffset === undefined) return instant;
    return toLocalMicroseconds(instant, this.zone) - this.#ancientOffset;
  }
}
