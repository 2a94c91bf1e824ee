export { addDecimals, decimalToFloating, divideDecimals, multiplyDecimals, remainderOfDecimals } from './decimal';
export { floatingRemainder } from './floating';
export { parseCommonForms, prependDate, prependNumber } from './text';
