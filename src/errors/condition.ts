/** One entry of the error catalogue. */
export interface ConditionDefinition {
  readonly sqlState: string;
  /** The cause, then the remedy. `{name}` stands for a parameter. */
  readonly message: string;
}

export type ConditionTable = Readonly<Record<string, ConditionDefinition>>;
