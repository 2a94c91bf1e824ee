import fc from 'fast-check';

/** The bytes of the texts, with a few deleted, inserted or replaced. The alphabet is in Latin-1. */
export function mutated(texts, alphabet) {
  const edit = fc.tuple(fc.nat(), fc.nat(2), fc.string({ unit: fc.constantFrom(...alphabet), maxLength: 2 }));
  return fc.tuple(texts, fc.array(edit, { minLength: 1, maxLength: 3 })).map(([text, edits]) => {
    const bytes = [...Buffer.from(text)];
    for (const [at, deleted, inserted] of edits)
      bytes.splice(at % (bytes.length + 1), deleted, ...Buffer.from(inserted, 'latin1'));
    return Buffer.from(bytes);
  });
}
