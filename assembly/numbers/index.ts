export { addDecimals, decimalToFloating, divideDecimals, multiplyDecimals, remainderOfDecimals } from './decimal';
export { floatingRemainder } from './floating';
export { nextRandom, seedRandom } from './random';
export { parseCommonForms, prependBytes, prependClock, prependDate, prependDigits, prependNumber } from './text';
