import type { Advice } from '../advice.js';
import type { FaultDetails, RowforgeError } from '../errors.js';
import type { WarningLog } from '../warnings.js';
import type { Fault, RowWarning } from '../wasm/abi.js';
import type { Engine } from '../wasm/engine.js';
import type { Address } from '../wasm/kernels.js';
import type { Lane, SourceState } from './lanes/lane.js';
import type { Wording } from './names.js';
import type { BoundSettings } from './table-types.js';

export interface SyntaxPlace extends FaultDetails {
  /** The text at the fault, to the end of its line at most. */
  readonly found: string;
  /** Whether another `mode` would go on to the next record. */
  readonly isSkippable: boolean;
}

/** What the core needs to know of a source of rows. Each format states its own. */
export interface SourceTraits {
  /** Whether a kernel scans the values from text, rather than TypeScript putting them into the lanes. */
  readonly isScanned: boolean;
  /** Whether each value starts as a string. A string column then changes none, and a column with no value is one. */
  readonly hasCells: boolean;
  /** Whether it gives only those columns of a table that must be cast. */
  readonly hasSomeColumns?: boolean;
  /** Makes the `sourceState` of a new lane. */
  readonly newLaneState?: (lane: Lane) => SourceState;
  /** Tells a scanner of a new field. */
  onField?(parent: Lane, field: Lane): void;
  /** Tells a scanner which fields the values of a tuple go to. */
  onPositions?(lane: Lane, fields: readonly Lane[]): void;
  /** A row, an object or an array that has no lanes below it, for an error to show. */
  wholeValue?(lane: Lane, index: number): unknown;
  /** What would mend a value that does not fit its lane, if the format knows. */
  adviseOnValue?(lane: Lane, value: unknown): Advice | undefined;
  /** For a scanned source: the error for text that is not well formed from `at` on. */
  readonly malformed?: (
    fault: Fault,
    engine: Engine,
    at: Address,
    place: FaultDetails,
    adviseOn: (found: string) => Advice | undefined,
  ) => RowforgeError;
  /** For a scanned source: the words of the warnings that only it gives. */
  readonly wordingOf?: (cause: RowWarning, lane: Lane, value: unknown, settings: BoundSettings) => Wording | undefined;
  /** The option that would mend a record that is not well formed. */
  adviseOnSyntax?(fault: Fault, record: string, place: SyntaxPlace): Advice | undefined;
  /** What would mend a record that is too long, other than a higher limit. It may be given only the start. */
  adviseOnLength?(record: string): Advice | undefined;
  /** Whether an inferred string is text in its own right, however many of its values might have another type. */
  isText?(lane: Lane): boolean;
  /** Sees the lanes once inference has counted every row. Returns whether it changed their kinds. */
  conclude?(root: Lane, warnings: WarningLog, settings: BoundSettings): boolean;
}
