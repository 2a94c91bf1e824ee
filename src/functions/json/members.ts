import { flatten, flatVector } from '../../columns/vector.js';
import { createDecoder } from '../../json/decode.js';
import { parseTexts } from '../../json/parse-texts.js';
import { STRING } from '../../types/data-type.js';
import { internalFunction } from '../internal-function.js';
import { ALLOWED, AS_TEXT } from './inspection.js';

/** For `json_tuple`: a struct of the named members of an object, as text. The object is parsed once. */
export const members = internalFunction('json_members', ({ type }) => ({
  batch({ heap, arena, scratch }) {
    const decode = createDecoder(STRING, { options: AS_TEXT, arena, scratch });
    return ([texts, ...names], rows) => {
      const { roots } = parseTexts(texts, rows, ALLOWED, scratch);
      const fields = names.map((name) => {
        const { values, validity } = flatten(name, rows, scratch);
        const found = scratch.allocate(rows * 4);
        heap.kernels.jsonFindMembers(found, roots, values, validity, rows);
        return decode(found, rows).vector;
      });
      return flatVector(type, rows, 0, 0, fields);
    };
  },
}));
