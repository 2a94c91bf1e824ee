// How to copy the built-in objects that keep their state out of sight.
import { builtInReference } from './built-ins.js';
import type { AnyClass, Packing } from './travel.js';

type Construct = new (...parameters: unknown[]) => object;

/** For a class whose constructor makes an equal instance from these arguments. */
function byArguments<Instance>(Class: unknown, argumentsOf: (instance: Instance) => unknown[]): Packing {
  return {
    pack: (instance) => argumentsOf(instance as Instance),
    unpack: (data) => new (Class as Construct)(...(data as unknown[])),
  };
}

const boxed = (Class: { prototype: { valueOf(): unknown } }): Packing => ({
  pack: (instance) => Class.prototype.valueOf.call(instance),
  unpack: (data) => Object(data) as object,
});

const ERROR_FIELDS = ['message', 'stack', 'cause', 'errors'];

const errorPacking: Packing<Error, [string, unknown][]> = {
  pack: (error) => ERROR_FIELDS.filter((key) => Object.hasOwn(error, key)).map((key) => [key, Reflect.get(error, key)]),
  unpack(fields) {
    const error = new Error();
    for (const [key, value] of fields) Object.defineProperty(error, key, { value, writable: true, configurable: true });
    return error;
  },
};

const arrayPacking: Packing<unknown[], unknown[]> = {
  pack: (array) => Array.prototype.concat.call([], array),
  unpack: (elements) => elements,
};

type Formatter = { resolvedOptions(): { locale: string } };

const PACKINGS: Readonly<Record<string, (Class: never) => Packing>> = {
  Array: () => arrayPacking,
  Error: () => errorPacking,
  Map: () => byArguments(Map, (map) => [[...Map.prototype.entries.call(map)]]),
  Set: () => byArguments(Set, (set) => [[...Set.prototype.values.call(set)]]),
  Date: () => ({ pack: (date) => Date.prototype.getTime.call(date), unpack: (time) => new Date(time as number) }),
  RegExp: () => byArguments<RegExp>(RegExp, ({ source, flags }) => [source, flags]),
  Number: boxed,
  String: boxed,
  Boolean: boxed,
  BigInt: boxed,
  URL: (Class) => byArguments<URL>(Class, ({ href }) => [href]),
  URLSearchParams: (Class) => byArguments<URLSearchParams>(Class, (parameters) => [[...parameters]]),
  TextEncoder: (Class) => byArguments(Class, () => []),
  TextDecoder: (Class) =>
    byArguments<InstanceType<typeof TextDecoder>>(Class, ({ encoding, fatal, ignoreBOM }) => [
      encoding,
      { fatal, ignoreBOM },
    ]),
};

const FORMATTERS = /^(Collator|DateTimeFormat|ListFormat|NumberFormat|PluralRules|RelativeTimeFormat|Segmenter)$/;

export function builtInPacking(Class: AnyClass): Packing | undefined {
  if (!builtInReference(Class)) return undefined;
  if (Object.hasOwn(PACKINGS, Class.name)) return PACKINGS[Class.name](Class as never);
  if (!FORMATTERS.test(Class.name)) return undefined;
  return byArguments<Formatter>(Class, (formatter) => [
    formatter.resolvedOptions().locale,
    formatter.resolvedOptions(),
  ]);
}
