import { FileCursor } from '../../../sources/file-cursor.js';
import { DataInput, variableLength } from './bytes.js';

/** Reads Hadoop's numbers and texts. */
export class SequenceCursor extends FileCursor {
  /** The next bytes. They stay valid. */
  take(length: number): DataInput {
    const at = this.advance(length);
    return new DataInput(this.window, at, at + length);
  }

  variableInt(): number {
    const length = variableLength(this.take(1).byte());
    this.position--;
    return this.take(length).variableInt();
  }

  text(): string {
    return this.bytes(this.variableInt()).toString();
  }
}
