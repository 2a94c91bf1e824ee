// In a region, a timestamp is changed on its wall clock, by the same code as elsewhere, and then made an instant again.

/** `change` gets and gives a `TIMESTAMP_NTZ`, and gives null for null. */
export function onWallClock(
  instant: Expression,
  site: CallSite,
  mode: EvalMode | undefined,
  change: (local: Expression) => Expression,
): Call {
  const changed = change({ ...castCall(instant, TIMESTAMP_NTZ, mode ?? 'ansi', site), nullable: instant.nullable });
  return {
    ...exactCall('from_wall_clock', [changed, instant], TIMESTAMP, site, mode),
    timeZone: site.settings.timeZone,
  };
}

export function isInRegion({ type }: Expression, { settings }: CallSite): boolean {
  return type.kind === 'timestamp' && fixedOffset(settings.timeZone) === undefined;
}

export const fromWallClock = internalFunction('from_wall_clock', (settling) => {
  const zone = zoneOf(settling)();
  const slowly = perRow(settling, (local: bigint, origin: bigint) => {
    const instant = toInstant(local, zone, toLocalMicroseconds(origin, zone) - origin);
    if (isInRange(instant, LONG)) return instant;
    throw outOfRange(TIMESTAMP);
  });
  return {
    batch(workspace) {
      const { heap, scratch } = workspace;
      return (args, rows) => {
        const [local, origins] = args.map((arg) => flatten(arg, rows, scratch));
        const result = flatVector(TIMESTAMP, rows, scratch.allocate(rows * widthOf(TIMESTAMP)), local.validity);
        heap.kernels.copyBytes(result.values, local.values, rows * widthOf(TIMESTAMP));
        const farOff = shiftByZone(heap, result, rows, zone, 'instant', scratch.allocate(rows * 4), origins.values);
        return farOff === 0 ? result : (slowly as Batched).batch(workspace)(args, rows);
      };
    },
  };
});
