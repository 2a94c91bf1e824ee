/** Text that is not XML. The message completes "It is malformed: …". */
export class XmlFault extends Error {
  constructor(
    reason: string,
    /** Where in the text. */
    readonly at: number,
  ) {
    super(reason);
  }
}

/** What `parse` gives, or else its fault. */
export function orFault<T>(parse: () => T): T | XmlFault {
  try {
    return parse();
  } catch (error) {
    if (error instanceof XmlFault) return error;
    throw error;
  }
}
