import type { Lane, SourceState } from '../../ingest/lanes/lane.js';
import type { SourceTraits } from '../../ingest/source-traits.js';

/** What the objects in a lane have looked like so far, from which the loops predict the next one. */
export class ObjectHistory implements SourceState {
  declare readonly lane: Lane;
  /** The field that opened the last object, and the one that followed this field. They predict the next key. */
  declare firstField: ObjectHistory | undefined;
  declare nextField: ObjectHistory | undefined;
  /** The last object that had other keys than the one before it, and how often that has happened. */
  declare lastObject: object | undefined;
  declare lastKeyCount: number;
  declare mispredictions: number;
  /** The names of the last Row gathered here, and their fields, unless it went by position. */
  declare lastRow: { readonly names: readonly string[]; readonly fields?: readonly (Lane | undefined)[] } | undefined;
  /** A constructor whose instances are known to be plain records. */
  declare recordClass: unknown;

  // Field initializers would cost a call for each lane, which shows in a frame of ten rows.
  constructor(lane: Lane) {
    this.lane = lane;
    this.firstField = this.nextField = this.lastObject = this.lastRow = undefined;
    this.lastKeyCount = this.mispredictions = 0;
    this.recordClass = Object;
  }

  forgetFields(): void {
    this.firstField = this.lastObject = this.lastRow = undefined;
  }
}

/** For values that are typed already. A `Gatherer` needs a tree with these traits. */
export const TYPED_VALUES: SourceTraits = {
  isScanned: false,
  hasCells: false,
  newLaneState: (lane) => new ObjectHistory(lane),
};

export const historyOf = (lane: Lane): ObjectHistory => lane.sourceState as ObjectHistory;
