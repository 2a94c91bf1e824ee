/* eslint-disable @typescript-eslint/no-require-imports, no-undef -- a CommonJS module, as a user would write it */
const path = require('node:path');

function Counter(start) {
  this.count = start;
}
Counter.prototype.next = function () {
  return ++this.count;
};

module.exports = {
  Counter,
  unit: 'kg',
  label(amount) {
    return amount + this.unit;
  },
  extension: (file) => path.extname(file) + require('node:path').sep,
  neverCalledOnTheDriver() {
    throw new Error('legacy');
  },
};
