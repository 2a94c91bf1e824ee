import { expect, test } from 'vitest';
import { decodeBzip2 } from '../../src/sources/compression/bzip2/decode.js';

test('a block that Hadoop has randomized is read', () => {
  const stream = Buffer.from(
    '425a6839314159265359142310a18000274100840000100008200030cc09aa69a15b50578bb9229c28480a11885080',
    'hex',
  );
  expect(Buffer.concat([...decodeBzip2([stream])]).equals(Buffer.alloc(20000, 4))).toBe(true);
});
