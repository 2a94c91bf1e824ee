import { unsupported } from '../../errors/spark-error.js';
import type { Source } from '../source.js';

export const source: Source = {
  read() {
    throw unsupported('arrow');
  },
};
