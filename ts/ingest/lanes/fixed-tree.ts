import type { StructType } from '../../types/index.js';
import type { Engine } from '../../wasm/engine.js';
import type { FactsByField } from '../formats/amount-facts.js';
import type { SourceTraits } from '../source-traits.js';
import type { BoundSettings } from '../table-types.js';
import { assignType } from './assign-type.js';
import type { Lane } from './lane.js';
import { LaneTree } from './tree.js';

/** A schema, and how rows meet it. */
export interface SchemaPlan {
  readonly schema: StructType;
  /** A declared schema as it was given, which may name the column of rescued data. */
  readonly whole?: StructType;
  readonly declared: boolean;
  /** Each record is the value of the schema's one field. */
  readonly wrapped: boolean;
  /** For an inferred schema: how many of its first fields a tuple fills, if any row was one. */
  readonly tupleWidth?: number;
  /** Inferred strings take objects and arrays too, whatever `conflicts` says. */
  readonly lenient?: boolean;
  /** What each column of cells has shown so far, as `SourceState.facts`. */
  readonly facts?: readonly number[];
  /** The same for each column of amounts. */
  readonly amountFacts?: FactsByField;
  /** For inferred rows that are bound for a table: its name for each field, as far as inference saw them. */
  readonly columnNames?: readonly (string | undefined)[];
}

/** The lanes of a schema that is settled. */
export class FixedTree extends LaneTree {
  readonly #columnNames: SchemaPlan['columnNames'];

  constructor(engine: Engine, settings: BoundSettings, traits: SourceTraits, plan: SchemaPlan) {
    super(engine, settings, traits, plan.amountFacts);
    const { root } = this;
    this.#columnNames = plan.columnNames;
    root.declared = plan.declared;
    assignType(this, root, plan.schema, false, plan.lenient);
    for (const [at, facts] of plan.facts?.entries() ?? []) root.fields[at].sourceState.facts = facts;
    if (plan.wrapped) this.wrapper = Object.assign(root.fields[0], { isBare: plan.declared });
    if (plan.tupleWidth !== undefined) this.takeTuples(root, root.fields.slice(0, plan.tupleWidth));
  }

  override columnNameOf(name: string, position = Infinity): string | undefined {
    return position < (this.#columnNames?.length ?? 0) ? this.#columnNames?.[position] : super.columnNameOf(name);
  }

  growField(): undefined {
    return undefined;
  }

  positionsFor(parent: Lane): readonly Lane[] {
    return parent.positions as readonly Lane[];
  }
}
